// What a browser makes of a served page, however its source is cut and whoever asks for it.
import { readFileSync, rmSync } from 'node:fs'
import { setImmediate, setTimeout } from 'node:timers/promises'
import fc from 'fast-check'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { createMiddleware } from '../../dist/server/index.js'
import { shows, styleOf, useBrowser } from '../support/browser.js'
import { COUNTER, page, project, temporaryFolder } from '../support/project.js'
import { ask, listen } from '../support/servers.js'

const newPage = useBrowser()
const META = "import { Head, raw, useMeta } from 'competent/component'\n"
const WAIT = 'await new Promise((resolve) => setTimeout(resolve, Number(time)))'
const site = project(
  {
    'components/islands/x-counter.tsx': COUNTER,
    'components/x-red.jsx': "import './red.css'\nexport default () => <i />",
    'components/x-dot.jsx': "import './red.css'\nexport default () => <circle />",
    'components/red.css': 'p { top: 7px }',
    'components/x-titled.jsx': `${META}export default async ({ time }) => { ${WAIT}\nreturn <><Head><title>New</title></Head><b>done</b></> }`,
    'components/x-html.jsx': `${META}export default async ({ time, html }) => { ${WAIT}\nreturn raw(html) }`,
    'components/x-settled.jsx': 'export default async () => <b>done</b>',
    'components/x-turns.jsx':
      'export default async ({ turns }) => { for (let turn = 0; turn < Number(turns); turn++) await 0\nreturn <b>done</b> }',
    'components/x-link.jsx': `${META}export default (props) => <a href={useMeta().emit('report.html', 'a')} {...props} />`,
  },
  temporaryFolder(),
)
let pages
beforeAll(async () => {
  pages = await createMiddleware({ components: site.path('components'), onError() {} })
})
afterAll(async () => {
  await pages.close()
  rmSync(site.dir, { recursive: true })
})

/** Serves each path's source, which is a text or a list of chunks. */
const serving = (sources) =>
  listen((request, response) =>
    pages.node(request, response, async () => {
      const source = sources[request.url] ?? ''
      response.setHeader('content-type', request.url.endsWith('.js') ? 'text/javascript' : 'text/html')
      if (request.url.endsWith('slow.js')) await setTimeout(150)
      if (typeof source === 'string') return response.end(source)
      for (const chunk of source) await setImmediate(response.write(chunk))
      response.end()
    }),
  )
const answerTo = async (source, headers) => ask(await serving({ '/': source }), '/', { headers })
const deferred = (html, fallback) => `<x-html time="100" html='${html}' server:defer>${fallback}</x-html>`

test('a whole page arrives, however many microtasks lie between the ends of its components', async () => {
  for (let turns = 0; turns < 12; turns++) {
    const { text } = await answerTo(`<x-turns turns="0"></x-turns><x-turns turns="${turns}"></x-turns>`)
    expect(text, `${turns} apart`).toBe('<b>done</b><b>done</b>')
  }
})

test('a page that is all there waits for its components, and leaves with its title and its length', async () => {
  const { text, headers } = await answerTo(page('<x-titled time="20" />'))
  expect([text, headers['content-length']]).toEqual([
    page('<b>done</b>').replace('>t<', '>New<'),
    `${text.length}`,
  ])
})

test.each([
  ['<x-settled server:defer><i slot="fallback">wait</i></x-settled>', '<b>done</b>'],
  ['<x-html time="5" html="a" server:defer /><x-html time="80" html="b" />', 'ab'],
  ['<template><x-html time="30" html="a" server:defer /></template>', '<template>a</template>'],
])('a deferred result that is ready goes in place: %s', async (source, expected) => {
  const { text, headers } = await answerTo(page(source))
  expect([text, headers['x-accel-buffering']]).toEqual([page(expected), undefined])
})

test('a page with a deferred part asks nginx not to buffer it, and is kept alive', async () => {
  const { text, headers } = await answerTo(page('<x-html time="4300" html="a" server:defer />'))
  expect([headers['x-accel-buffering'], text]).toEqual([
    'no',
    expect.stringContaining('</script><!----><template'),
  ])
})

test('a link to an emitted page needs download', async () => {
  const [plain, saved] = [await answerTo('<x-link />'), await answerTo('<x-link download />')]
  expect([plain.status, saved.status, saved.text]).toEqual([500, 200, expect.stringContaining('href="data:')])
  expect((await site.cli('render', { input: '<x-link />' })).stderr).toContain('the attribute download')
})

test('styles and islands work, wherever they are first used and the source is cut', async () => {
  const inert = fc.constantFrom(
    '<template><x-red></x-red><x-counter client:load></x-counter></template>',
    '<template><svg><x-dot></x-dot></svg><template></template><x-counter client:load /></template>',
    '<svg><svg><x-dot></x-dot></svg></svg>',
    '<noscript><x-red></x-red><x-counter client:load /></noscript>',
  )
  const rest = fc.constantFrom('', '<x-html time="5" html="a" />')
  const cases = fc.sample(fc.tuple(inert, rest, fc.integer({ min: 3, max: 60 })), { seed: 47, numRuns: 12 })
  const tab = await newPage()
  for (const [first, second, size] of cases) {
    const source = page(
      `<p>${'Top '.repeat(20)}</p>${first}${second}<x-counter start="2" client:load></x-counter>`,
    )
    await tab.goto(await serving({ '/': source.match(new RegExp(`.{1,${size}}`, 'gs')) }))
    await styleOf(tab, 'p', 'top').toBe('7px')
    await tab.click('button')
    await shows(tab, 'button').toBe('n=3')
  }
})

test('the styles and islands of a page that htmx has boosted work', async () => {
  const tab = await newPage()
  const origin = await serving({
    '/': page('<a href="/next" hx-boost="true">go</a><script src="/htmx.js"></script>'),
    '/htmx.js': readFileSync('test/node_modules/htmx.org/dist/htmx.min.js', 'utf8'),
    '/next': page('<p>next</p><x-red></x-red><x-counter client:load></x-counter>'),
  })
  await tab.goto(origin)
  await expect
    .poll(() => tab.evaluate("window.isOld = !!document.querySelector('a')['htmx-internal-data']"))
    .toBe(true)
  await tab.click('a')
  await styleOf(tab, 'p', 'top').toBe('7px')
  await shows(tab, '[data-island-awake]').toBe('n=0')
  expect(await tab.evaluate('window.isOld')).toBe(true)
})

test.each([
  [`<table>${deferred('<tr><td>a</td></tr>', '<p slot="fallback">wait</p>').repeat(2)}</table>`, 'aa'],
  [`<table><tr>${deferred('<td>a</td>', '<p slot="fallback">wait</p>')}</tr></table>`, 'a'],
  [`<p>a${deferred('<div>b</div>', '<div slot="fallback">wait</div>')}c`, 'abc'],
])('the fallback goes from %s', async (source, expected) => {
  const tab = await newPage()
  await tab.goto(await serving({ '/': page(source) }))
  await shows(tab, 'body').toBe(expected)
})

test('the scripts of a deferred part run in their order', async () => {
  const scripts = '<script src="/slow.js"></script><script>document.title += 2</script>'
  const { text } = await answerTo(page(deferred(scripts, '')))
  // As a browser does that does not know the template's attribute, this leaves the part to our script.
  const leftToUs = text.replace('<template for=', '<template id="it" data-later=')
  const rename = "<script>it.setAttribute('for', it.dataset.later); document.body.append('')</script>"
  const tab = await newPage()
  await tab.goto(await serving({ '/': leftToUs + rename, '/slow.js': 'document.title += 1' }))
  await expect.poll(() => tab.evaluate('document.title')).toBe('t12')
})
