// A deferred part changes only the time.

import { rmSync } from 'node:fs'
import { createServer } from 'node:http'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { createMiddleware } from '../../dist/server/index.js'
import { FILLER, shows, useBrowser } from '../support/browser.js'
import { deferred } from '../support/helpers.js'
import { COUNTER, project, temporaryFolder } from '../support/project.js'

const newPage = useBrowser()
const META = "import { Head, raw, useMeta } from 'competent/component'\n"
const slow = (view) =>
  `${META}export default async function Slow({ children }) { await useMeta().data.gate; return ${view} }`
const COMPONENTS = {
  'components/islands/x-counter.tsx': COUNTER,
  'components/islands/x-fold.jsx': 'export default ({ children }) => <section>{children}</section>',
  'components/x-layout.jsx': `${META}export default ({ children }) => <>{raw('<!doctype html>')}<html><head><title>t</title></head><body><p>{raw('${FILLER}')}</p><main>{children}</main></body></html></>`,
  'components/x-slow.jsx': slow('children'),
  'components/x-headed.jsx': slow('<><Head><meta name="late" /></Head><x-styled /></>'),
  'components/x-styled.jsx': "import './a.css'\nexport default () => <u>styled</u>",
  'components/a.css': 'u { top: 1px }',
  'components/x-failing.jsx': slow("JSON.parse('{')"),
  'components/x-parent.jsx':
    "import Slow from './x-slow.jsx'\nexport default () => <Slow server:defer fallback={<i>wait</i>}><b>done</b></Slow>",
  'components/x-toc.jsx': `${META}export default Object.assign(() => <nav>{useMeta().page.headings.map(({ text }) => text)}</nav>, { afterPage: true })`,
}
const part = (content, fallback = '<i slot="fallback">wait</i>') =>
  `<x-slow server:defer>${fallback}${content}</x-slow>`
const ROW = '<tr slot="fallback"><td>wait</td></tr>'
const BODIES = {
  text: `a ${part('é <b>b</b> c')} d ${part('e', '')}`,
  rows: `<table><tbody><tr><td>1</td></tr>${part('<tr><td>2</td></tr>', ROW)}<tr><td>3</td></tr></tbody></table>`,
  'rows with no tbody': `<table>${part('<tr><td>1</td></tr>', ROW)}<tr><td>2</td></tr></table>`,
  options: `<select>${part('<option>1</option>', '<option slot="fallback">wait</option>')}<option>2</option></select>`,
  'a fallback with no end tags': `${part('<p>a</p>', '<template slot="fallback"><ul><li>wait</template>')}<p>b</p>`,
  svg: `<svg>${part('<circle r="1" /><linearGradient viewBox="0 0 1 1"></linearGradient>', '<text slot="fallback">wait</text>')}</svg>`,
  math: `<math>${part('<mi>a</mi>', '')}</math>`,
  'parts in parts': part(`<div>1${part(`2${part('3')}`)}</div>`),
  islands: part(
    '<x-counter start="2" client:load /><x-fold client:load>a</x-fold>',
    '<x-counter slot="fallback" client:load />',
  ),
  "an island's slot": `<x-fold client:load>${part('<b>a</b>')}</x-fold>`,
  'Head and styles': '<x-headed server:defer></x-headed>',
  afterPage: `<x-toc /><h2>A</h2>${part(`<h2>B</h2><x-toc />${part('<h2>C</h2>')}`)}`,
  JSX: '<x-parent></x-parent>',
  'a failure': '<x-failing server:defer><i slot="fallback">kept</i>lost</x-failing>',
}

const root = temporaryFolder()
let pages
beforeAll(async () => {
  const site = project(COMPONENTS, root)
  pages = await createMiddleware({
    components: site.path('components'),
    data: ({ gate }) => ({ gate }),
    onError() {},
  })
})
afterAll(() => pages.close().then(() => rmSync(root, { recursive: true })))

/** Serves a page, in which parts wait for `gate`. At `/whole`, they wait in place. */
async function open(bytes, { gate, charset = 'utf-8', path = '/' }) {
  const server = createServer((request, response) => {
    if (request.url === '/whole') request.headers['hx-request'] = request.headers['hx-boosted'] = 'true'
    pages.node(Object.assign(request, { gate }), response, () => {
      response.setHeader('content-security-policy', "default-src 'self'")
      response.setHeader('content-type', `text/html; charset=${charset}`).end(bytes)
    })
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  onTestFinished(() => server.close().closeAllConnections())
  return `http://127.0.0.1:${server.address().port}${path}`
}

/** The content, less comments and what a stream links late, once all its islands are awake. */
function outcome() {
  const describe = (node) =>
    node.nodeType === 3
      ? node.data
      : node.nodeType !== 1
        ? ''
        : `<${node.constructor.name} ${node.getAttributeNames().sort()}>${[...node.childNodes].map(describe).join('')}</>`
  const underline = document.querySelector('u')
  return (
    document.readyState === 'complete' &&
    !document.querySelector('[data-island]:not([data-island-awake]), template[for], template[data-for]') && [
      describe(document.querySelector('body > main')),
      document.querySelectorAll('meta[name=late]').length,
      underline && getComputedStyle(underline).top,
    ]
  )
}

test.each([
  ...Object.entries(BODIES).map(([name, body]) => [name, Buffer.from(`<x-layout>${body}</x-layout>`)]),
  [
    'an open element at the end',
    Buffer.from(`<!doctype html><p>${FILLER}</p><main>${BODIES.text}</main><p>end`),
  ],
  ...['', '<title>t</title>', '<head></head>'].map((head) => [
    `first in a page with no body tag, after "${head}"`,
    Buffer.from(
      `<!doctype html>${head}${part('<main>a</main>', '<main slot="fallback">wait</main>')}<p>${FILLER}</p>`,
    ),
  ]),
  ['Windows-1252', Buffer.from(`<x-layout>${BODIES.text}</x-layout>`, 'latin1'), 'windows-1252'],
])('%s', async (name, bytes, charset) => {
  const tab = await newPage()
  await tab.goto(await open(bytes, { charset, path: '/whole' }))
  await expect.poll(() => tab.evaluate(outcome)).toBeTruthy()
  const whole = await tab.evaluate(outcome)
  expect(whole[0]).not.toMatch(/wait|lost/)

  const gate = deferred()
  const going = tab.goto(await open(bytes, { charset, gate: gate.promise }), { waitUntil: 'commit' })
  if (!/slot|afterPage/.test(name)) {
    await going
    await expect
      .poll(() => tab.evaluate("document.readyState + !!document.querySelector('[data-competent-parts]')"))
      .toBe('loadingtrue')
  }
  gate.resolve()
  await going
  await expect.poll(() => tab.evaluate(outcome).catch(() => 'loading')).toEqual(whole)
})

test('the fallback shows, and an island answers, while a part in a layout is pending', async () => {
  const [tab, gate] = [await newPage(), deferred()]
  const body = `<x-layout><x-counter client:load /><div>${part('done')}</div></x-layout>`
  await tab.goto(await open(body, { gate: gate.promise }), { waitUntil: 'commit' })
  await shows(tab, 'div').toBe('wait')
  await tab.click('button')
  await shows(tab, 'button').toBe('n=1')
  gate.resolve()
  await shows(tab, 'div').toBe('done')
})
