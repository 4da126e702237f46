// Components that use popular libraries, and what a person does with each.
import { readdirSync, readFileSync } from 'node:fs'
import { expect } from 'vitest'
import { visit } from './browser.js'
import { page } from './project.js'

export const PACKAGES = [
  ...['@radix-ui/react-dialog', '@radix-ui/react-tabs', 'lucide-react', 'zustand', '@tanstack/react-query'],
  ...['recharts', 'leaflet', 'react-hook-form', '@headlessui/react', 'react-select'],
]

/** By key: what the server shows, and then each thing to click with the text that this brings. */
const USES = {
  'x-radix': ['lucide-camera', ['text=Second', 'Panel two'], ['text=Open', 'It is open.']],
  'x-zustand': ['0 bears', ['button', '1 bears']],
  'x-query': ['Query: loading', ['button', 'result 2']],
  'x-chart': ['recharts-wrapper', ['button', 'Venus']],
  'x-map': ['x-map', ['.leaflet-control-zoom-in', 'Level 4']],
  'x-form': ['name="name"', ['button', 'A name is needed']],
  'x-menu': ['Account', ['button', 'Settings']],
  'x-select': ['Select...', ['[class*=control]', 'Pear']],
}

const folder = new URL('../fixtures/libraries/', import.meta.url)
export const libraryFiles = Object.fromEntries([
  ...readdirSync(folder).map((name) => [`components/${name}`, readFileSync(new URL(name, folder))]),
  ...Object.keys(USES).map((key) => [
    `site/${key}.html`,
    page(`<${key} client:${key === 'x-map' ? 'only' : 'load'}/>`),
  ]),
])

export async function expectLibraries(newPage, origin) {
  for (const [key, [rendered, ...steps]] of Object.entries(USES)) {
    const url = new URL(`${key}.html`, origin).href
    expect(await (await fetch(url)).text()).toContain(rendered)
    const tab = await newPage()
    await tab.addInitScript("addEventListener('competent:mount', () => { window.mounted = true })")
    const complaints = await visit(tab, url)
    await tab.waitForFunction('window.mounted')
    for (const [selector, text] of steps) {
      await tab.click(selector)
      await tab.getByText(text).first().waitFor()
    }
    expect([key, complaints]).toEqual([key, []])
  }
}
