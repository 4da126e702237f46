// Follows each guide. What it installs is linked from the checkout.

import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import { delimiter, resolve } from 'node:path'
import MarkdownIt from 'markdown-it'
import { expect, onTestFinished, test } from 'vitest'
import { serveFolder, shows, styleOf, useBrowser, visit } from '../support/browser.js'
import { readDoc, readGuide } from '../support/docs.js'
import { freePort } from '../support/ports.js'
import { CLI, project, run } from '../support/project.js'

const newPage = useBrowser()
const PATH = [resolve('node_modules/.bin'), resolve('test/node_modules/.bin'), process.env.PATH].join(
  delimiter,
)

async function follow(name, heading, more) {
  const { files, commands } = readGuide(name, heading)
  const site = project({ 'package.json': '{}', ...files, ...more }).link('competent', 'preact')
  // All files are written at once, so all packages are installed first.
  for (const command of commands.toSorted(
    (a, b) => b.startsWith('npm install') - a.startsWith('npm install'),
  )) {
    const line = command.replace('npx competent', `node "${CLI}"`).replace(/^npx /, '')
    if (command.startsWith('npm install ')) site.link(...command.split(' ').slice(2))
    else
      expect(
        await run(line, [], { cwd: site.dir, shell: true, env: { ...process.env, PATH } }),
      ).toMatchObject({ code: 0, stderr: '' })
  }
  return site
}

async function open(url) {
  const tab = await newPage()
  const complaints = await visit(tab, url)
  onTestFinished(() => expect(complaints).toEqual([]))
  return tab
}

const openBuilt = async (...guide) => open(await serveFolder((await follow(...guide)).path('dist')))

async function expectCount(tab, count) {
  await tab.click('button[id]')
  await shows(tab, 'button[id]').toBe(`Clicked ${count} times`)
}

test.each([
  ['first-island', undefined, 4],
  ['server-data', undefined, 42],
  ['generators', 'Eleventy', 4],
  ['generators', 'Vite', 4],
  ['own-generator', 'unified', 4],
  ['own-generator', 'Metalsmith', 4],
])('%s %s: the counter counts', async (name, heading, count) => {
  await expectCount(await openBuilt(name, heading), count)
})

test.each([
  ['VitePress', 'docs/public'],
  ['Docusaurus', 'static'],
  ['docsify', 'docs'],
  ['A widget', 'dist'],
])(
  'elements, %s: the script that the lines load is there, and the counter counts',
  async (heading, served) => {
    const site = await follow('elements', heading, {
      'competent.config.js': "export default { islands: ['x-counter'] }",
    })
    const lines = Object.values(readDoc('docs/guides/elements.md', heading).files).join()
    const [src] = /\/?browser\/elements\.js/.exec(lines)
    site.write({
      [`${served}/try.html`]: `<script type="module" src="${src}"></script><x-counter start="3"></x-counter>`,
    })
    const tab = await open(`${await serveFolder(site.path(served))}/try.html`)
    await tab.click('button')
    await expect.poll(() => tab.textContent('button')).toBe('Clicked 4 times')
  },
)

test('styling', async () => {
  const url = await serveFolder((await follow('styling')).path('dist'))
  const tab = await open(url)
  await styleOf(tab, 'span svg', 'color').toBe('rgb(102, 51, 153)')
  await styleOf(tab, 'p', 'fontStyle').toBe('italic')
  await tab.goto(`${url}/in-js.html`)
  await styleOf(tab, 'b', 'color').toBe('rgb(0, 128, 128)')
  await styleOf(tab, 'i', 'color').toBe('rgb(128, 0, 0)')
})

test('first-island: under dev, an edit keeps the count', async () => {
  const site = await follow('first-island')
  const tab = await open((await site.dev()).url)
  await tab.waitForSelector('[data-island-awake]')
  await expectCount(tab, 4)
  site.write({ 'components/x-counter.tsx': site.read('components/x-counter.tsx').replace('Clicked', 'Hit') })
  await shows(tab, 'button').toBe('Hit 4 times')
})

test('layouts', async () => {
  const tab = await openBuilt('layouts')
  await expectCount(tab, 4)
  await tab.click('text=About')
  await shows(tab, '[aria-current=page]').toBe('About')
  await shows(tab, 'ol a[href="#us"]').toBe('Who we are')
})

test('library', async () => {
  const tab = await openBuilt('library')
  await shows(tab, '[role=tabpanel]:not([hidden])').toBe('Count, and then go.')
  await tab.click('[role=tab] >> nth=1')
  await tab.click('text=Clicked')
  await shows(tab, '[role=tabpanel]:not([hidden])').toBe('Clicked 4 times')
  await tab.focus('[role=tab] >> nth=1')
  await tab.keyboard.press('ArrowLeft')
  await shows(tab, '[role=tabpanel]:not([hidden])').toBe('Count, and then go.')
})

test("the first guide's tsconfig passes on the code of every guide", async () => {
  const site = project({ 'tsconfig.json': readDoc('docs/guides/first-island.md').files['tsconfig.json'] })
  const packages = new Set(['competent', 'preact'])
  for (const name of readdirSync('docs/guides').map((file) => file.replace('.md', ''))) {
    const { files, commands } = readGuide(name)
    for (const [file, code] of Object.entries(files))
      if (/\.(?:tsx?|css)$/.test(file)) site.write({ [`${name}/${file}`]: code })
    for (const command of commands.filter((line) => line.startsWith('npm install ')))
      for (const each of command.split(' ').slice(2)) packages.add(each)
  }
  site.link(...packages)
  const options = { cwd: site.dir, shell: true, env: { ...process.env, PATH } }
  expect(await run('tsc', [], options)).toMatchObject({ code: 0, stdout: '' })
})

test('tabs', async () => {
  const tab = await openBuilt('tabs')
  await shows(tab, 'footer').toBe('Always shown.')
  await tab.click('text=Island')
  await expectCount(tab, 8)
  await tab.evaluate('location.hash = "words"')
  await expect.poll(() => tab.isVisible('#words')).toBe(true)
  await shows(tab, '[aria-selected=true]').toBe('Text')
})

async function startServer({ dir }, ...flags) {
  const PORT = await freePort()
  const server = spawn(process.execPath, [...flags, 'server.mjs'], {
    cwd: dir,
    env: { ...process.env, PORT },
    stdio: 'inherit',
  })
  onTestFinished(() => server.kill())
  const url = `http://127.0.0.1:${PORT}/`
  await expect.poll(async () => (await fetch(url)).ok).toBe(true)
  return url
}

test.each(['Express', 'Hono'])('servers: %s', async (heading) => {
  const tab = await open(await startServer(await follow('servers', heading)))
  await expectCount(tab, 4)
  if (heading === 'Hono') return
  await shows(tab, '.offers').toContain('Two cups')
  await shows(tab, '[slot=fallback]').toBe('Ask us for more')
})

// `npm run test:deploy` runs the rest of this guide.
test('deploy: a public page fetches its private part', async () => {
  const url = await startServer(await follow('deploy', 'Put a personal part'), '--env-file=.env')
  await shows(await open(url), 'h1').toBe('Welcome back, guest')
  const [shared, own] = await Promise.all(
    [url, `${url}account`].map((each) => fetch(each, { headers: { cookie: 'name=Ada' } })),
  )
  expect([shared, own].map(({ headers }) => headers.get('cache-control'))).toEqual([
    'public, max-age=600',
    'private',
  ])
  expect(await own.text()).toBe('<h1>Welcome back, Ada</h1>')
})

test('blog', async () => {
  const site = await follow('blog')
  for (const name of ['index.html', 'tags/food.html'])
    expect(site.read(`dist/${name}`)).toContain('<a href="/tea.html">Tea &amp; cake</a>')
  expect(site.read('dist/tea.html')).toMatch(/<title>Tea &amp; cake<.*<em>first/s)
  expect(site.read('dist/feed.xml')).toContain(
    '<link>https://example.com/tea.html</link><pubDate>Fri, 01 May 2026',
  )
})

test('readme', async () => {
  const site = await follow('readme')
  const converted = () => new MarkdownIt({ html: true }).render(site.read('README.md'))
  for (const part of [
    '-->1.2.0<!--',
    '<a href="#brew-a-pott">Brew a Pot&lt;T&gt;</a>',
    '>npm install tea\n<',
    ">const pot = ['leaves', 'water']\nconsole.log(pot)\n<",
  ])
    expect(converted()).toContain(part)

  site.write({ 'README.md': `${site.read('README.md')}\n<!-- <x-scripts /> -->\n` })
  expect(await site.cli('render --update README.md')).toMatchObject({ code: 0, stderr: '' })
  expect(converted()).toContain('<li><code>npm run brew</code></li>')
})

test('own-generator: the watch mode follows a note and a component, and outlives a mistake', async () => {
  const site = await follow('own-generator', 'unified')
  const child = spawn(process.execPath, ['build.mjs', '--watch'], { cwd: site.dir })
  onTestFinished(() => child.kill())
  const counter = site.read('components/x-counter.tsx')
  const built = () => expect.poll(() => site.read('dist/index.html'))
  site.write({ 'notes/index.md': '<x-counter start="5" />' })
  await built().toContain('Clicked 5')
  site.write({ 'components/x-counter.tsx': '(' })
  expect(`${await once(child.stderr, 'data')}`).toContain('components/x-counter.tsx:1:')
  site.write({ 'components/x-counter.tsx': counter.replace('Clicked', 'Hit') })
  await built().toContain('Hit 5')
})

// `follow` expects its commands to pass.
test('testing', async () => {
  expect((await follow('testing')).list('test')).toHaveLength(2)
})

test('your own components', async () => {
  const tab = await openBuilt('own-components')
  await tab.click('section button')
  await shows(tab, 'section').toBe('Pour it.Step 2 of 2')
  expect([await tab.getAttribute('h1', 'title'), await tab.locator('.player').count()]).toEqual([
    'Tea & how',
    1,
  ])
})

test('recipes: in Markdown, a formula stays as it is written', async () => {
  const site = project({ 'components/x-math.jsx': readGuide('recipes').files['components/x-math.jsx'] }).link(
    'katex',
  )
  const { stdout } = await site.cli('render --format markdown', {
    input: 'So <x-math>a*b*c_1 + \\{d_2\\}</x-math>.',
  })
  expect(new MarkdownIt({ html: true }).render(stdout).replace(/<\/?m\w+.*?>/g, '')).toContain(
    '>a*b*c_1 + \\{d_2\\}</annotation>',
  )
})

test('recipes', async () => {
  const tab = await openBuilt('recipes', undefined, { 'photos/tea.png': readFileSync('docs/example.png') })
  await shows(tab, 'math mfrac').toBe('ab')
  await shows(tab, 'figure svg text').toBe('pages')
  await tab.locator('img').scrollIntoViewIfNeeded()
  await expect
    .poll(() => tab.$eval('img', ({ naturalWidth, currentSrc }) => naturalWidth > 0 && currentSrc))
    .toMatch(/\.webp$/)
})
