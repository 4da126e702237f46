// What a component knows of its page, lists of components, signals, and what a server does to headers.
import { createRenderer } from 'competent'
import { useMeta } from 'competent/component'
import { h } from 'preact'
import { expect, onTestFinished, test } from 'vitest'
import { createMiddleware } from '../../dist/server/index.js'
import { serveFolder, shows, useBrowser, visit } from '../support/browser.js'
import { COUNTER, page, project } from '../support/project.js'
import { ask, listen, originOf } from '../support/servers.js'

const newPage = useBrowser()
const HTML = { 'content-type': 'text/html; charset=utf-8' }
const FILES = {
  'components/islands/x-counter.tsx': `import './counter.css'\n${COUNTER}`,
  'components/islands/counter.css': 'button { top: 1px }',
  'components/x-url.jsx':
    "import { useMeta } from 'competent/component'\nexport default () => <i>{useMeta().url}</i>",
}

async function answerWith(options) {
  const pages = await createMiddleware({ components: project(FILES).path('components'), ...options })
  onTestFinished(pages.close)
  return (body, headers) =>
    pages.fetch(
      new Request('http://localhost/a/?b=1'),
      () => new Response(body, { headers: { ...HTML, ...headers } }),
    )
}

test('afterPage sees what components rendered, from a slot and from JSX, whole or streamed', async () => {
  const Toc = () => {
    const { page, url } = useMeta()
    return [url, ...page.headings.map(({ level, text, id }) => `${level}:${text}:${id}`)].join()
  }
  Toc.afterPage = true
  const renderer = createRenderer(
    {
      'x-toc': Toc,
      'x-box': ({ children }) => h('nav', null, children, h(Toc)),
      'x-late': async () => h('h3', { id: 'l' }, 'Late'),
    },
    { url: '/a?b' },
  )
  const source = '<x-box><x-toc /> </x-box><h2>A &amp; B</h2><x-late />'
  const list = '/a?b,2:A &amp; B:undefined,3:Late:l'
  const expected = `<nav>${list} ${list}</nav><h2>A &amp; B</h2><h3 id="l">Late</h3>`
  expect((await renderer.render(source)).html).toBe(expected)
  expect(await renderer.transform(new Response(source, { headers: HTML })).text()).toBe(expected)
})

test('a list of components takes folders, files and packages, and the earlier entry wins', async () => {
  const site = project({
    'competent.config.js': "export default { components: ['components', 'ui.jsx', 'kit'] }",
    'components/MyCard.jsx': 'export default () => <b>folder</b>',
    'ui.jsx': 'export const MyCard = () => <b>file</b>\nexport const MyNote = () => <i>file</i>',
    'node_modules/kit/package.json': '{ "name": "kit", "type": "module", "main": "index.js" }',
    'node_modules/kit/index.js': "export const MyNote = () => 'kit'\nexport const KitIcon = () => 'icon'",
    'site/index.html': '<my-card /><MyNote /><kit-icon />',
  })
  expect(await site.cli('build --strict --quiet')).toMatchObject({ code: 0, stderr: '' })
  expect(site.read('dist/index.html')).toBe('<b>folder</b><i>file</i>icon')
})

test('islands that a parent gives one signal share it', async () => {
  const site = project({
    'components/x-add.jsx':
      'export default ({ n, id }) => <button id={id} type="button" onClick={() => n.value++}>{n}</button>',
    'components/x-pair.jsx': `import { signal } from '@preact/signals'
      import Add from './x-add.jsx'
      export default () => {
        const n = signal(3)
        return [<Add id="a" n={n} client:load />, <Add id="b" n={n} client:load />]
      }`,
    'site/index.html': page('<x-pair />'),
  }).link('@preact/signals')
  expect((await site.cli('build --strict')).code).toBe(0)
  const tab = await newPage()
  const complaints = await visit(tab, await serveFolder(site.path('dist')))
  await tab.click('#a')
  await shows(tab, '#b').toBe('4')
  expect(complaints).toEqual([])
})

test('a server gives url, and a page with a data function is private unless vary is given', async () => {
  const headers = { 'cache-control': 'public, max-age=60', 'surrogate-control': 'max-age=9' }
  const seen = async (options) => {
    const response = await (await answerWith(options))('<x-url />', headers)
    const names = ['cache-control', 'surrogate-control', 'vary']
    return [await response.text(), ...names.map((name) => response.headers.get(name))]
  }
  const html = '<i>/a/?b=1</i>'
  expect(await seen({ data: () => ({}) })).toEqual([html, 'private, max-age=60', null, null])
  expect(await seen({ data: () => ({}), vary: ['Cookie'] })).toEqual([
    html,
    ...Object.values(headers),
    'Cookie',
  ])
})

test("our tags get the policy's nonces, or that of a meta", async () => {
  const answer = await answerWith()
  const nonces = async (start, headers) => {
    const html = await (await answer(`<!doctype html>${start}<x-counter client:idle />`, headers)).text()
    return [/<script[^>]* nonce="(\w+)"/, /<link[^>]* nonce="(\w+)"/].map((tag) => tag.exec(html)?.[1])
  }
  const policy = "script-src 'nonce-one'; style-src 'nonce-two'"
  expect(await nonces('', { 'content-security-policy': policy })).toEqual(['one', 'two'])
  expect(await nonces('<meta property="csp-nonce" nonce="m">')).toEqual(['m', 'm'])
})

test('the proxy takes --bundle, --upstream-timeout and --trust-forwarded', async () => {
  const site = project(FILES)
  expect((await site.cli('bundle --out made')).code).toBe(0)
  const upstream = await listen(({ url, headers }, response) => {
    if (url !== '/never') response.writeHead(200, HTML).end(`<x-url />${headers['x-forwarded-proto']}`)
  })
  const origin = await originOf(
    site.start(`proxy ${upstream} --bundle made --upstream-timeout 1 --trust-forwarded --json --port 0`),
  )
  const headers = { 'x-forwarded-proto': 'https' }
  expect((await ask(origin, '/a?b', { headers })).text).toBe('<i>/a?b</i>https')
  expect((await ask(origin, '/never')).status).toBe(504)
})
