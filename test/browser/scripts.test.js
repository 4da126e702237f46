import { createRenderer, makeComponentsScript, makeLoaderScript } from 'competent'
import { expect, test } from 'vitest'
import Counter from '../../example/tour/components/x-counter.tsx'
import { frames, shows, useBrowser } from '../support/browser.js'
import { bundle, openSite } from '../support/site.js'

const newPage = useBrowser()
const map = { './example/tour/components/x-counter.tsx': ['x-counter'] }
const SOURCE = '<x-counter client:load /><p style="height: 300vh"></p><x-counter id="below" client:visible />'

test.each([
  ['the loader', () => makeLoaderScript({ map })],
  ['the loader with an external runtime', () => makeLoaderScript({ map, externalAssets: './dist/browser' })],
  ['a list', (exported) => makeComponentsScript(exported, { map })],
])('with %s, a counter sleeps until scrolled to, and then counts on the same node', async (_, script) => {
  const { html, exported } = await createRenderer({ 'x-counter': Counter }).render(SOURCE)
  const page = await newPage()
  const site = await openSite(page, html, await bundle(script(exported)))
  await site.mounted(1)
  await frames(page)
  expect(await site.read('(window.node = below), mounts.length')).toBe(1)
  await site.read('node.scrollIntoView()')
  await site.mounted(2)
  await page.click('#below')
  await shows(page, '#below').toBe('Count: 1')
  expect(await site.read('node === below')).toBe(true)
})
