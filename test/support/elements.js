// Bundles components as custom elements, and opens pages that load them.
import { rmSync } from 'node:fs'
import { afterAll, beforeAll, expect } from 'vitest'
import { project, temporaryFolder } from './project.js'
import { bundle, openSite } from './site.js'

/** Runs before the page's content. `flat` gives what a node shows, through shadow roots and slots. */
const TOOLS = `
  window.$ = (selector) => document.querySelector(selector)
  window.shown = (node) => node.shadowRoot ? [...node.shadowRoot.childNodes]
    : node.assignedNodes?.()[0] ? node.assignedNodes() : [...node.childNodes]
  window.flat = (node = $('main')) => node.nodeType === 3 ? node.data : shown(node).map(flat).join('')
  window.deep = (selector, node = document.body) =>
    [...(node.matches?.(selector) ? [node] : []), ...shown(node).flatMap((each) => deep(selector, each))]
`

export const ELEMENTS = '<script type="module" src="/lib/elements.js"></script>'

/** The files of a project's `dist/browser`, by their URL paths. */
export const servedFiles = (site) =>
  new Map(site.list('dist/browser').map((name) => [`/lib/${name}`, site.read(`dist/browser/${name}`, null)]))

/** Bundles these islands once, for the tests of a file or a group. */
export function useElements(components, flags = '', more = {}) {
  const self = {
    /** As `openSite`. `files` are served too. */
    async open(tab, body, { files = {}, before = '', ...options } = {}) {
      const all = new Map([...self.files, ...Object.entries(files)])
      const site = await openSite(tab, body, all, { script: ELEMENTS, before: TOOLS + before, ...options })
      return { ...site, shows: (text) => site.until('flat()', text) }
    },
  }
  beforeAll(async () => {
    const entries = Object.entries(components).map(([name, text]) => [`components/islands/${name}`, text])
    self.site = project({ ...Object.fromEntries(entries), ...more }, temporaryFolder())
    expect(await self.site.cli(`bundle --browser --strict ${flags}`)).toMatchObject({ code: 0 })
    self.files = servedFiles(self.site)
  })
  afterAll(() => rmSync(self.site.dir, { recursive: true, force: true }))
  return self
}

export const COMPONENTS = {
  'x-counter.tsx': `import { useEffect, useState } from 'preact/hooks'
    export default function Counter({ start = 0, label = 'n' }: { start?: number; label?: string }) {
      const [clicks, setClicks] = useState(0)
      useEffect(() => () => { (window as any).log.push('left ' + label) }, [])
      return <button onClick={() => setClicks(clicks + 1)}>{label}={start + clicks}</button>
    }`,
  'x-card.tsx': `export default function Card({ head, children }: { head?: any; children?: any }) {
      return <section>[{head && <header>{head}:</header>}{children}]</section>
    }`,
  'x-tabs.tsx': `import { useState } from 'preact/hooks'
    export default function Tabs({ tabs }: { tabs: { label: string; children?: any }[] }) {
      const [at, setAt] = useState(0)
      return <div>{tabs.map(({ label }, n) => <button class="tab" onClick={() => setAt(n)}>{label}|</button>)}{tabs[at]?.children}</div>
    }
    Tabs.collect = { tabs: 'x-tab' }`,
  'x-show.tsx': `export default function Show({ value, onPick }: { value?: unknown; onPick?: (value: unknown) => void }) {
      return <button onClick={() => onPick?.(value)}>{JSON.stringify(value) ?? 'none'}</button>
    }`,
}

/** Each defines `h` and `draw`. */
export const FRAMEWORKS = {
  React: `import { createElement as h } from 'react'
    import { flushSync } from 'react-dom'
    import { createRoot } from 'react-dom/client'
    const root = createRoot(document.querySelector('main'))
    const draw = (nodes) => flushSync(() => root.render(nodes))`,
  Vue: `import { Fragment, h, render } from 'vue'
    const draw = (nodes) => render(h(Fragment, nodes), document.querySelector('main'))`,
}
const DRAW = `
  const made = (node) => typeof node === 'string' ? node : h(node[0], node[1], node[2]?.map(made))
  window.draw = (nodes) => draw(nodes.map(made))`

/** The script `/stdin.js`, whose `draw` renders a tree with that framework. */
export async function frameworkFiles(name) {
  const define = {
    __VUE_OPTIONS_API__: 'true',
    __VUE_PROD_DEVTOOLS__: 'false',
    __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: 'false',
  }
  return Object.fromEntries(await bundle(FRAMEWORKS[name] + DRAW, { define }))
}
