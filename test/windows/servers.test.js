// Each edit shows on both systems, and reloads the tab on both or on neither.
import { expect, test } from 'vitest'
import { shows, styleOf, useBrowser } from '../support/browser.js'
import { freePort } from '../support/ports.js'
import { COUNTER, page } from '../support/project.js'
import { listen } from '../support/servers.js'
import { COMPETENT, onBoth, VITE } from './systems.js'

const newPage = useBrowser()
const island = (label) =>
  `import '../../styles/a.css'\r\nimport { word } from '../../lib/word'\r\n${COUNTER.replace('n=', `{word} ${label}=`)}`
const PAGE = page('<x-counter client:load></x-counter><x-static></x-static>')
const FILES = {
  'components/islands/x-counter.tsx': island('n'),
  'components/x-static.jsx': "import text from '../lib/text'\nexport default () => <i>{text}</i>",
  'lib/word.ts': "export const word = 'one'",
  'lib/text.ts': "export default 'old'",
  'styles/a.css': 'button { top: 1px }',
  'site/index.html': PAGE,
}

/** Makes each edit, and notes whether the island has lost its state. */
async function follow(site, url, more = []) {
  const tab = await newPage()
  await tab.goto(url)
  const edits = [
    [{ 'components/islands/x-counter.tsx': island('m') }, () => shows(tab, 'button').toContain('m=')],
    [{ 'lib/word.ts': "export const word = 'two'" }, () => shows(tab, 'button').toContain('two')],
    [{ 'styles/a.css': 'button { top: 2px }' }, () => styleOf(tab, 'button', 'top').toBe('2px')],
    [{ 'lib/text.ts': "export default 'new'" }, () => shows(tab, 'i').toBe('new')],
    ...more.map(([files, text]) => [files, () => shows(tab, 'body').toContain(text)]),
  ]
  const reloads = []
  for (const [files, isShown] of edits) {
    await tab.waitForSelector('[data-island-awake]', { timeout: 60_000 })
    await tab.evaluate('window.isOld = true')
    site.save(files)
    await isShown()
    // Among the pages any file is a change, so the tab may be reloading a second time.
    reloads.push((await (await tab.waitForFunction('window.isOld ? 1 : 2')).jsonValue()) === 2)
  }
  return reloads
}
const RELOADS = [false, false, false, true]

test('dev, with an edit to a page and to what the options file imports', async () => {
  const files = {
    ...FILES,
    'competent.config.js': "import data from './lib/data.js'\nexport default { data }",
    'lib/data.js': "export default { a: 'first' }",
    'components/x-data.js': 'export default ({ a }) => a',
  }
  const more = [
    [{ 'site/index.html': PAGE.replace('</body>', '<x-data :a="a"></x-data>') }, 'first'],
    [{ 'lib/data.js': "export default { a: 'second' }" }, 'second'],
  ]
  const reloads = await onBoth(files, async (site) =>
    follow(site, await site.serve(COMPETENT, 'dev', '--port', '0'), more),
  )
  expect(reloads).toEqual([...RELOADS, true, true])
})

test('the middleware under dev, in the proxy', async () => {
  const upstream = await listen((_, response) =>
    response.writeHead(200, { 'content-type': 'text/html' }).end(PAGE),
  )
  const reloads = await onBoth(FILES, async (site) =>
    follow(site, await site.serve(COMPETENT, 'dev', '--proxy', upstream, '--port', '0')),
  )
  expect(reloads).toEqual(RELOADS)
})

test('the Vite plugin', async () => {
  const files = {
    ...FILES,
    'index.html': PAGE,
    'vite.config.js': "import competent from 'competent/vite'\nexport default { plugins: [competent()] }",
  }
  const reloads = await onBoth(files, async (site) =>
    follow(site, await site.serve(VITE, '--host', '127.0.0.1', '--port', await freePort())),
  )
  expect(reloads).toEqual(RELOADS)
})

test('the proxy renders a page, and serves its script', async () => {
  const upstream = await listen((_, response) =>
    response.writeHead(200, { 'content-type': 'text/html' }).end(PAGE),
  )
  const [html] = await onBoth(FILES, async (site) => {
    const url = await site.serve(COMPETENT, 'proxy', upstream, '--port', '0')
    const text = async (path) => (await fetch(new URL(path, url))).text()
    const html = await text('/')
    return [html, await text(/src="(.*?)"/.exec(html)[1])]
  })
  expect(html).toContain('one n=0')
})
