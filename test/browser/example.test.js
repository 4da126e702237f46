import { readFileSync } from 'node:fs'
import { createRenderer, makeComponentsScript, makeLoaderScript } from 'competent'
import { expect, test } from 'vitest'
import { components } from '../../example/components/index.jsx'
import { frames, textOf, useBrowser } from '../support/browser.js'
import { bundle, openSite } from '../support/site.js'

const newPage = useBrowser()
const map = Object.fromEntries(
  ['clock', 'counter', 'tabs'].map((name) => [`./example/components/${name}.jsx`, [`x-${name}`]]),
)

test.each([
  ['the loader', () => makeLoaderScript({ map })],
  ['the loader with an external runtime', () => makeLoaderScript({ map, externalAssets: './dist/browser' })],
  ['a list', (exported) => makeComponentsScript(exported, { map })],
])(
  "with %s, the example's counter sleeps until scrolled to, and then counts on the same node",
  async (_, script) => {
    const source = /<main>(.*)<\/main>/s.exec(readFileSync('example/page.html', 'utf8'))[1]
    const data = { folder: new URL('../../example/', import.meta.url) }
    const { html, exported } = await createRenderer(components, { data, onError: () => '' }).render(source)
    expect(html).toMatch(/<button[^>]* id="below"[^>]*>Count: 0</)

    const page = await newPage()
    const site = await openSite(page, html, await bundle(script(exported)))
    await site.mounted(3)
    await frames(page)
    expect(await site.read('(window.node = below).hasAttribute("data-awake")')).toBe(false)
    await site.read('node.scrollIntoView()')
    await site.until('node.hasAttribute("data-awake")', true)
    await page.click('#below')
    await expect.poll(() => textOf(page, '#below')).toBe('Count: 1')
    expect(await site.read('node === below')).toBe(true)
  },
)
