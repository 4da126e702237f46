import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { serveFolder, shows, styleOf, useBrowser, visit } from '../support/browser.js'
import { readDoc } from '../support/docs.js'
import { freePort } from '../support/ports.js'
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

/** Starts Eleventy, and gives a function that edits files and waits for the next build. */
async function watching(blog, ...flags) {
  const child = spawn(process.execPath, [COMMAND, ...flags], { cwd: blog.dir })
  const closed = once(child, 'close')
  onTestFinished(() => child.kill('SIGKILL') && closed)
  let log = ''
  child.stdout.on('data', (text) => {
    log += text
  })
  await expect.poll(() => log).toContain('Watching')
  return async (files) => {
    log = ''
    // Eleventy says that it is watching a moment before it is.
    await expect.poll(() => log || blog.write(files), { interval: 1000 }).toBeTruthy()
    await expect.poll(() => log).toContain('Watching')
  }
}

test.each([[[]], [['--incremental']]])(
  'under --serve %s, with the image and id plugins, the tab shows each edit',
  async (flags) => {
    const word = (from) => `export { default } from '../${from}/word.js'`
    const blog = site({
      'eleventy.config.mjs': `import { IdAttributePlugin } from '@11ty/eleventy'
      import { eleventyImageTransformPlugin } from '@11ty/eleventy-img'
      import competent from 'competent/eleventy'
      export default (config) => { for (const plugin of [eleventyImageTransformPlugin, IdAttributePlugin, competent]) config.addPlugin(plugin) }`,
      'components/x-word.js': word('lib'),
      'components/x-other.tsx': COUNTER.replace('n=', 'm='),
      'lib/word.js': "export default () => 'one'",
      'later/word.js': "export default () => 'three'",
      'index.html': page('<p><x-word/></p>'),
    }).link('@11ty/eleventy-img')
    const port = await freePort()
    const edit = await watching(blog, '--serve', `--port=${port}`, '--config=eleventy.config.mjs', ...flags)
    await expect.poll(async () => (await fetch(`http://localhost:${port}`)).ok).toBe(true)
    const tab = await newPage()
    let isConnected = false
    tab.on('request', (request) => {
      isConnected &&= !request.isNavigationRequest()
    })
    tab.on('console', (message) => {
      isConnected ||= message.text().includes('Connected')
    })
    await tab.goto(`http://localhost:${port}`)
    const step = async (files, selector, text) => {
      await expect.poll(() => isConnected).toBe(true)
      await edit(files)
      await shows(tab, selector).toBe(text)
    }
    const counts = async (selector, text) => {
      await tab.click(`${selector}[data-island-awake]`)
      await shows(tab, selector).toBe(text)
    }
    await step({ 'lib/word.js': "export default () => 'two'" }, 'p', 'two')
    await step({ 'components/x-word.js': word('later') }, 'p', 'three')
    await step({ 'later/word.js': "export default () => 'four'" }, 'p', 'four')
    await step({ 'index.html': page('<x-counter client:load/><p>five</p>') }, 'p', 'five')
    await counts('button', 'n=1')
    await step({ 'index.html': page('<x-counter client:load/><p>six</p>') }, 'p', 'six')
    await styleOf(tab, 'button', 'top').toBe('1px')
    await step(
      { 'index.html': page('<x-counter client:load/><p>seven</p><x-other id="b" client:load/>') },
      'p',
      'seven',
    )
    await counts('#b', 'm=1')
  },
  120_000,
)

test("components get the ids of IdAttributePlugin and the page's data, and messages name the source", async () => {
  const blog = site({
    'eleventy.config.mjs': `import { IdAttributePlugin } from '@11ty/eleventy'
      import competent from 'competent/eleventy'
      export default (config) => { config.addPlugin(competent, { data: { site: 'Mine' } }); config.addPlugin(IdAttributePlugin) }`,
    'components/x-toc.tsx': readDoc('docs/guides/layouts.md').files['components/x-toc.tsx'],
    'components/x-data.js': `import { useMeta } from 'competent/component'
      export default () => { const { title, site, page } = useMeta().data; return [title, site, page.url].join() }`,
    '_includes/page.html': page('\n<x-toc/><x-data/><x-counter start="layout"/>\n{{ content }}'),
    'post.md':
      '---\nlayout: page.html\ntitle: Post\nsite: Other\n---\n## A & é\n\n## A & é\n\nText <x-counter start="own"/>',
  })
  const { code, stderr } = await eleventy(blog, '--config=eleventy.config.mjs')
  const html = blog.read('_site/post/index.html')
  const all = (pattern) => Array.from(html.matchAll(pattern), ([, found]) => found)
  expect([code, all(/href="#(.*?)"/g), all(/<h2 id="(.*?)"/g)]).toEqual([
    0,
    ...Array(2).fill(['a-and-e', 'a-and-e-2']),
  ])
  expect(html).toContain('Post,Mine,/post/')
  expect(stderr.match(/^\S+ <x-counter> has \S+/gm)).toEqual([
    'post.md: <x-counter> has start="layout",',
    'post.md:10:17: <x-counter> has start="own",',
  ])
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
  const save = await watching(blog, '--watch', '--incremental')
  const pagesIn = (folder) => ['index.html', 'plain/index.html'].map((name) => blog.read(`${folder}/${name}`))
  for (const edit of [
    { 'plain.html': page('<x-other client:load/>') },
    { 'components/a.css': 'button { top: 2px }' },
    { 'plain.html': page('three') },
  ]) {
    await save(edit)
    await eleventy(blog, '--output=whole')
    await expect.poll(() => pagesIn('_site')).toEqual(pagesIn('whole'))
  }
})

test('a link that a component has given the path prefix has it once', async () => {
  const blog = site({
    'eleventy.config.mjs': `import { HtmlBasePlugin } from '@11ty/eleventy'
      import competent from 'competent/eleventy'
      export default (config) => { config.addPlugin(HtmlBasePlugin); config.addPlugin(competent) }`,
    'components/x-a.jsx': `import { useMeta } from 'competent/component'
      export default () => [useMeta().url + '#a', import.meta.env.BASE_URL + 'é/', '/about/', '/docs/inner/'].map((href) => <a href={href} />)`,
    'a.html': page('<x-a></x-a><a href="/docs/written/"></a>'),
    'docs/inner.html': '',
  })
  await eleventy(blog, '--config=eleventy.config.mjs', '--pathprefix=/docs/')
  expect(
    blog
      .read('_site/a/index.html')
      .match(/(?<=href=")[^"]*/g)
      .map(decodeURI),
  ).toEqual(['/docs/a/#a', '/docs/é/', '/docs/about/', '/docs/docs/inner/', '/docs/docs/written/'])
})
