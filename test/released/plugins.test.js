import { resolve } from 'node:path'
import { createServer } from 'vite'
import { expect, onTestFinished, test } from 'vitest'
import { serveFolder, textOf, useBrowser } from '../support/browser.js'
import { COUNTER, page, project, run } from '../support/project.js'

const newPage = useBrowser()
const components = {
  'components/x-counter.tsx': `import './counter.css'\n${COUNTER}`,
  'components/counter.css': 'button { color: rgb(1, 2, 3) }',
  'package.json': '{ "type": "module" }',
}

async function expectCounter(url) {
  const tab = await newPage()
  await tab.goto(url)
  await tab.click('button')
  await expect.poll(() => textOf(tab, 'button')).toBe('n=6')
  expect(await tab.evaluate('getComputedStyle(document.querySelector("button")).color')).toBe('rgb(1, 2, 3)')
  return tab
}

const vite = () =>
  project({
    ...components,
    'vite.config.js': `import competent from 'competent/vite'
      export default { base: '/app/', plugins: [competent()], build: { rollupOptions: { input: ['index.html', 'a/index.html'] } } }`,
    'index.html': page('plain'),
    'a/index.html': page('<x-counter client:load :start="5"/><script type="module" src="/main.js"></script>'),
    'main.js': "document.title = 'from Vite'",
  }).link('competent', 'vite')
const viteBuild = (site) =>
  run(process.execPath, ['node_modules/vite/bin/vite.js', 'build'], { cwd: site.dir })

test('a Vite build gives a working island', async () => {
  const site = vite()
  expect(await viteBuild(site)).toMatchObject({ code: 0, stderr: '' })
  expect(site.read('dist/index.html')).toBe(page('plain'))
  const tab = await expectCounter(`${await serveFolder(site.path('dist'), '/app/')}/app/a/`)
  expect(await tab.title()).toBe('from Vite')
})

test('a Vite build fails with the place of a fault', async () => {
  const site = vite()
  site.write({ 'index.html': '\n<x-counter>' })
  expect(await viteBuild(site)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('index.html:2:1: <x-counter> is never closed'),
  })
})

test("Vite's dev server gives a working island, and follows a change to it", async () => {
  const site = vite()
  const server = await createServer({
    root: site.dir,
    logLevel: 'silent',
    server: { host: '127.0.0.1', port: 0 },
  })
  onTestFinished(() => server.close())
  await server.listen()
  const tab = await expectCounter(`${server.resolvedUrls.local[0]}a/`)
  site.write({ 'components/x-counter.tsx': COUNTER.replace('n=', 'm=') })
  await expect.poll(() => textOf(tab, 'button').catch(() => 'reloading')).toMatch(/^m=/)
})

test('an Eleventy build gives a working island', async () => {
  const site = project({
    ...components,
    'eleventy.config.js': `import competent from 'competent/eleventy'
      export default (config) => { config.addPlugin(competent, { data: { start: 5 } }) }
      export const config = { pathPrefix: '/blog/' }`,
    '_includes/page.html': page('{{ content }}'),
    'post.md':
      '---\nlayout: page.html\n---\n# Post\n\nHere: <x-counter client:visible :start="start" />\n\n`<x-counter />`',
    'index.html': 'plain',
  }).link('competent', '@11ty/eleventy')
  expect(
    await run(process.execPath, ['node_modules/@11ty/eleventy/cmd.cjs'], { cwd: site.dir }),
  ).toMatchObject({ code: 0, stderr: '' })
  expect(site.read('_site/index.html')).toBe('plain')
  const tab = await expectCounter(`${await serveFolder(site.path('_site'), '/blog/')}/blog/post/`)
  expect(await textOf(tab, 'code')).toBe('<x-counter />')
})

test("the Vite plugin's options are typed, and reach the components", async () => {
  const site = project({
    'ui/x-a.js': 'export default ({ n }) => n',
    'index.html': page('<x-a :n="n"/>'),
    'vite.config.mts': `import { competent, type ViteOptions } from 'competent/vite'
      import type { Plugin } from 'vite'
      const options: ViteOptions = { components: 'ui', data: { n: 7 }, concurrency: 1, timeout: 999, limits: {} }
      const plugins: Plugin[] = competent(options)
      export default { plugins }`,
    'tsconfig.json': JSON.stringify({
      compilerOptions: { module: 'nodenext', strict: true, noEmit: true, skipLibCheck: true, types: [] },
    }),
  }).link('competent', 'vite')
  expect(await run(resolve('node_modules/.bin/tsc'), [], { cwd: site.dir })).toMatchObject({
    code: 0,
    stdout: '',
  })
  await viteBuild(site)
  expect(site.read('dist/index.html')).toBe(page('7'))
})
