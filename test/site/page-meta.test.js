// A component knows its page, wherever that is rendered.
import { expect, test } from 'vitest'
import { createMiddleware } from '../../dist/server/index.js'
import { serveFolder, shows, useBrowser } from '../support/browser.js'
import { page, project, run } from '../support/project.js'
import { listen } from '../support/servers.js'

const newPage = useBrowser()
const COMPONENTS = {
  'components/x-url.jsx':
    "import { useMeta } from 'competent/component'\nexport default () => <i>{useMeta().url}</i>",
  'components/x-toc.jsx': `import { useMeta } from 'competent/component'
    export default function Toc() { return <b>{useMeta().page.headings.map(({ text }) => text).join()}</b> }
    Toc.afterPage = true`,
  'components/x-layout.jsx': `import Toc from './x-toc.jsx'
    export default ({ children }) => <html lang="en"><body><Toc /><x-url />{children}</body></html>`,
}
const PAGE = '<!doctype html><x-layout><h1>One</h1></x-layout>'
const at = (url) => expect.stringContaining(`<b>One</b><i>${url}</i>`)
const textAt = async (url) => (await fetch(url)).text()

test('in a build, and under dev', async () => {
  const urls = { 'index.html': '/docs/', 'a/index.html': '/docs/a/', 'é b#.html': '/docs/%C3%A9%20b%23.html' }
  const site = project({
    ...COMPONENTS,
    ...Object.fromEntries(Object.keys(urls).map((name) => [`site/${name}`, PAGE])),
  })
  expect(await site.build('--base https://cdn.test/docs/')).toMatchObject({ failures: [], warnings: [] })
  const { url: origin } = await site.dev('--base /docs/ --out other')
  for (const [name, url] of Object.entries(urls))
    expect([site.read(`dist/${name}`), await textAt(new URL(url, origin))]).toEqual([at(url), at(url)])
})

test('in both plugins', async () => {
  const site = project({
    ...COMPONENTS,
    'a/index.html': PAGE,
    'eleventy.config.cjs': "module.exports = (config) => { config.addPlugin(require('competent/eleventy')) }",
    'vite.config.mjs': `import competent from 'competent/vite'
      export default { base: '/docs/', plugins: [competent()], build: { rolldownOptions: { input: 'a/index.html' } } }`,
  }).link('competent', '@11ty/eleventy', 'vite', 'preact')
  await run(process.execPath, ['node_modules/@11ty/eleventy/cmd.cjs', '--pathprefix=/docs/'], {
    cwd: site.dir,
  })
  await run(process.execPath, ['node_modules/vite/bin/vite.js', 'build'], { cwd: site.dir })
  expect([site.read('_site/a/index.html'), site.read('dist/a/index.html')]).toEqual([
    at('/docs/a/'),
    at('/docs/a/'),
  ])
})

test('on a server, where a whole page still leaves with its length', async () => {
  const pages = await createMiddleware({ components: project(COMPONENTS).path('components') })
  const origin = await listen((request, response) =>
    pages.node(request, response, () => response.setHeader('content-type', 'text/html').end(PAGE)),
  )
  const response = await fetch(`${origin}/a/b?c=1`)
  const text = await response.text()
  expect([text, response.headers.get('content-length')]).toEqual([at('/a/b?c=1'), `${text.length}`])
  const app = () => new Response(PAGE, { headers: { 'content-type': 'text/html' } })
  expect(await (await pages.fetch(new Request('http://localhost/a?d'), app)).text()).toEqual(at('/a?d'))
  await pages.close()
})

test("in the browser, the URL is the location's", async () => {
  const site = project({ ...COMPONENTS, 'site/index.html': page('<x-url client:load/>') })
  await site.build()
  const tab = await newPage()
  await tab.goto(`${await serveFolder(site.path('dist'))}/?a=1`)
  await shows(tab, 'i').toBe('/?a=1')
})

test('a page that a component has made whole needs a doctype', async () => {
  const site = project({
    ...COMPONENTS,
    'components/x-whole.jsx':
      "import { raw } from 'competent/component'\nexport default () => [raw('<!DOCTYPE html>'), <x-layout />]",
    'site/bare.html': '<!-- a -->\n<x-layout/>',
    'site/whole.html': '<x-whole/>',
    'site/fragment.html': '<x-url/>',
  })
  expect((await site.build()).warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^site\/bare.html:2:1: <x-layout> renders <html>, but the page has no doctype/),
  ])
})
