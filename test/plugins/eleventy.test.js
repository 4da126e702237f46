import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { expect, onTestFinished, test } from 'vitest'
import { closeServer, listen } from '../../src/dev/listen.js'
import { serveFolder, shows, styleOf, useBrowser, visit } from '../support/browser.js'
import { COUNTER, page, project, run } from '../support/project.js'

const newPage = useBrowser()
const COMMAND = 'node_modules/@11ty/eleventy/cmd.cjs'

const site = (more) =>
  project({
    'components/x-counter.tsx': `import './a.css'\n${COUNTER}`,
    'components/a.css': 'button { top: 1px }',
    'eleventy.config.cjs': "module.exports = (config) => { config.addPlugin(require('competent/eleventy')) }",
    'index.html': page('<x-counter client:load/><p>one</p>'),
    ...more,
  }).link('competent', '@11ty/eleventy')
const eleventy = ({ dir }, ...flags) => run(process.execPath, [COMMAND, ...flags], { cwd: dir })

test.each(['before', 'after'])(
  "Eleventy's HTML plugins, added %s ours, see rendered pages",
  async (order) => {
    const theirs = 'config.addPlugin(HtmlBasePlugin); config.addPlugin(IdAttributePlugin);'
    const ours = 'config.addPlugin(competent);'
    const blog = site({
      'eleventy.config.mjs': `import { HtmlBasePlugin, IdAttributePlugin } from '@11ty/eleventy'
      import competent from 'competent/eleventy'
      export default (config) => { ${order === 'before' ? theirs + ours : ours + theirs} }
      export const config = { pathPrefix: '/blog/' }`,
      'components/x-a.jsx':
        'import url from "./a.svg"\nexport default () => <a href="/about/"><img src={url} /></a>',
      'components/a.svg': `<svg>${' '.repeat(9000)}</svg>`,
      'index.html': page('<x-a /><h2>The rest</h2>'),
    })
    expect(await eleventy(blog, '--config=eleventy.config.mjs')).toMatchObject({ code: 0, stderr: '' })
    expect(blog.read('_site/index.html')).toMatch(
      /<a href="\/blog\/about\/"><img src="\/blog\/_competent\/a-[\w-]+\.svg"><\/a><h2 id="the-rest">The rest<\/h2>/,
    )
  },
)

test('a dry run writes nothing, whether or not there is output', async () => {
  const blog = site()
  expect([(await eleventy(blog, '--dryrun')).code, existsSync(blog.path('_site'))]).toEqual([0, false])
  await eleventy(blog)
  const before = blog.contents('_site')
  expect([(await eleventy(blog, '--dryrun')).code, blog.contents('_site')]).toEqual([0, before])
})

test('under --serve, a page that is edited keeps its styles and its island', async () => {
  const blog = site()
  const free = createServer()
  const url = await listen(free, 0)
  await closeServer(free)
  const child = spawn(process.execPath, [COMMAND, '--serve', `--port=${new URL(url).port}`], {
    cwd: blog.dir,
  })
  const closed = once(child, 'close')
  onTestFinished(() => child.kill('SIGKILL') && closed)
  await expect
    .poll(
      () =>
        fetch(url).then(
          ({ ok }) => ok,
          () => false,
        ),
      { timeout: 15_000 },
    )
    .toBe(true)
  const tab = await newPage()
  const connected = tab.waitForEvent('console', (message) => message.text().includes('Connected'))
  await tab.goto(url)
  await connected
  blog.write({ 'index.html': page('<x-counter client:load/><p>two</p>') })
  await shows(tab, 'p').toBe('two')
  await styleOf(tab, 'button', 'top').toBe('1px')
  await tab.click('button')
  await shows(tab, 'button').toBe('n=1')
})

test('with the image plugin and a path prefix, imported and own images show, and an island keeps its link', async () => {
  const picture = readFileSync('docs/example.png')
  const blog = site({
    'eleventy.config.mjs': `import { HtmlBasePlugin } from '@11ty/eleventy'
      import { eleventyImageTransformPlugin } from '@11ty/eleventy-img'
      import competent from 'competent/eleventy'
      export default (config) => {
        config.addPlugin(eleventyImageTransformPlugin, { widths: [100] })
        config.addPlugin(HtmlBasePlugin)
        config.addPlugin(competent)
      }`,
    'components/x-a.jsx':
      'import url from "./a.png"\nexport default () => <a href="/about/"><img alt="" src={url} /></a>',
    'components/a.png': picture,
    'own.png': picture,
    'index.html': page('<x-a client:load/><x-a/><img alt="" src="./own.png">'),
  }).link('@11ty/eleventy-img')
  expect(await eleventy(blog, '--config=eleventy.config.mjs', '--pathprefix=/blog/')).toMatchObject({
    code: 0,
    stderr: '',
  })
  expect(blog.read('_site/index.html')).not.toMatch(/eleventy:|own\.png/)
  const tab = await newPage()
  const complaints = await visit(tab, `${await serveFolder(blog.path('_site'), '/blog/')}/blog/`)
  await tab.waitForSelector('[data-island-awake]')
  const widths = await tab.$$eval('img', (images) => images.map(({ naturalWidth }) => naturalWidth > 0))
  expect([widths, await tab.getAttribute('a', 'href'), complaints]).toEqual([
    [true, true, true],
    '/blog/about/',
    [],
  ])
})

test('under --watch --incremental, the pages are those of a whole build', async () => {
  const blog = site({
    'eleventy.config.cjs':
      "module.exports = (config) => { config.addPlugin(require('competent/eleventy'), { everyPage: true }) }",
    'components/x-other.tsx': `import './b.css'\n${COUNTER}`,
    'components/b.css': 'button { left: 1px }',
    'plain.html': page('one'),
    '.eleventyignore': 'whole',
  })
  const child = spawn(process.execPath, [COMMAND, '--watch', '--incremental'], { cwd: blog.dir })
  const closed = once(child, 'close')
  onTestFinished(() => child.kill('SIGKILL') && closed)
  let log = ''
  child.stdout.on('data', (text) => {
    log += text
  })
  const pagesIn = (folder) => ['index.html', 'plain/index.html'].map((name) => blog.read(`${folder}/${name}`))
  for (const edit of [
    { 'plain.html': page('<x-other client:load/>') },
    { 'components/a.css': 'button { top: 2px }' },
    { 'plain.html': page('three') },
  ]) {
    await expect.poll(() => log).toContain('Watching')
    log = ''
    // Eleventy says that it is watching a moment before it is.
    await expect.poll(() => log || blog.write(edit), { interval: 1000 }).toBeTruthy()
    await eleventy(blog, '--output=whole')
    await expect.poll(() => pagesIn('_site')).toEqual(pagesIn('whole'))
  }
})
