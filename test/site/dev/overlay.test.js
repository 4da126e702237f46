// The overlay shows what is broken, for as long as it is.
import { setTimeout } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { useBrowser } from '../../support/browser.js'
import { COUNTER, page, project } from '../../support/project.js'
import { listen, originOf } from '../../support/servers.js'

const newPage = useBrowser()
const FILES = { 'components/x-counter.tsx': COUNTER, 'site/index.html': page('<x-counter client:load />') }
const overlayOf = (tab) =>
  tab
    .evaluate(
      "document.querySelector('vite-error-overlay')?.shadowRoot.querySelector('.message-body').textContent",
    )
    .catch(() => 'reloading')

async function opened(site, flags = '') {
  const tab = await newPage()
  await tab.goto(await originOf(site.start(`dev --json --port 0 ${flags}`)))
  await tab.waitForSelector('[data-island-awake]')
  return tab
}

test('it stays when an edit makes a hydrated island throw', async () => {
  const site = project(FILES)
  const tab = await opened(site)
  site.write({
    'components/x-counter.tsx': COUNTER.replace(
      '  return',
      "  if (globalThis.window) throw Error('broke')\n  return",
    ),
  })
  await expect.poll(() => overlayOf(tab)).toContain('broke')
  await setTimeout(700)
  await expect.poll(() => overlayOf(tab), { timeout: 3000 }).toContain('broke')
  site.write(FILES)
  await expect.poll(() => overlayOf(tab)).toBeUndefined()
})

test.each([false, true])(
  'it shows a mistake in what the options file imports, with the proxy %s',
  async (hasProxy) => {
    const site = project({
      ...FILES,
      'competent.config.js': "export { default } from './a.js'",
      'a.js': 'export default {}',
    })
    const upstream = await listen((_, response) =>
      response.setHeader('content-type', 'text/html').end(FILES['site/index.html']),
    )
    const tab = await opened(site, hasProxy ? `--proxy ${upstream}` : '')
    site.write({ 'a.js': 'export default {' })
    await expect.poll(() => overlayOf(tab)).toContain('a.js:1:')
    await tab.reload()
    await expect.poll(() => overlayOf(tab)).toContain('a.js:1:')
    site.write({ 'a.js': 'export default {}' })
    await expect.poll(() => overlayOf(tab)).toBeUndefined()
  },
)
