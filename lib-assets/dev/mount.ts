/** The `mount` chunk under a dev server, with Preact's own checks and with ours. */
import 'preact/debug'
// @ts-expect-error: the entry has no public types.
import { mountIsland as mount } from 'competent/runtime/mount'
import { h, options, render, type VNode } from 'preact'
import { partsOf } from '../../src/shared/preact-private.js'
import { AWAKE, ISLAND, OURS } from '../../src/shared/record.js'
import { isElement, recordOf } from '../shared/basics.js'
import type { Fetched, Island } from '../shared/types.js'

const CAUSES =
  'It may read the clock, a random number, window or a store while it renders; do that in an effect. Or a browser has repaired its HTML, such as a div in a p. Or it has defaultProps, which Preact 11 applies only where preact/compat is loaded.'

/** Set by the dev server: the folder of assets, between slashes. */
declare const ASSETS: string

/** Under a dev server, an imported file has one URL on the server and another in the browser. */
const namesImportedFile = (fact: string): boolean => fact.includes(ASSETS) || /\bdata:\w+\//.test(fact)

/** Each tag, attribute and run of text, in order, without our own marks. */
function factsOf(nodes: Node[], facts: string[] = []): string[] {
  let text = ''
  const endText = (): void => {
    if (text.trim()) facts.push(`the text ${JSON.stringify(text)}`)
    text = ''
  }
  for (const node of nodes) {
    if (node instanceof Text) text += node.data
    if (!isElement(node) || node.matches('template')) continue
    endText()
    facts.push(`<${node.localName}>`)
    for (const name of node.getAttributeNames().sort()) {
      const value = name === 'style' ? (node as HTMLElement).style.cssText : node.getAttribute(name)
      if (!name.startsWith(ISLAND) && name !== OURS && name !== 'id')
        facts.push(`<${node.localName} ${name}="${value}">`)
    }
    factsOf([...node.childNodes], facts)
  }
  endText()
  return facts
}

/** Reports the first fact that differs, once the island has mounted. */
function compareOnMount(island: Island): void {
  const before = factsOf(island.topNodes())
  const compare = (event: Event): void => {
    const { id, key } = island.record
    if ((event as CustomEvent).detail.id !== id) return
    removeEventListener('competent:mount', compare)
    const after = factsOf(island.topNodes())
    const at = [...before, ''].findIndex(
      (fact, index) => fact !== (after[index] ?? '') && !namesImportedFile(fact),
    )
    if (at >= 0)
      console.warn(
        `competent: <${key}> changed as it was hydrated: the server wrote ${before[at] ?? 'nothing'}, and the browser ${after[at] ?? 'nothing'}. ${CAUSES}`,
      )
  }
  addEventListener('competent:mount', compare, island.triggers)
}

export async function mountIsland(island: Island, fetched: Fetched): Promise<unknown> {
  const [module] = await fetched.results
  const loads =
    module.status === 'fulfilled' && (module.value as { default?: { load?: unknown } })?.default?.load
  const { patch, plain } = island.record
  // These are meant to differ from the server's markup.
  if (!(loads || patch || plain || island.marker.hasAttribute(AWAKE))) compareOnMount(island)
  return mount(island, fetched)
}

function addsUnits(): boolean {
  const parent = document.createElement('div')
  render(h('i', { style: { width: 1 } }), parent)
  return parent.innerHTML.includes('px')
}

const reported = new Set<string>()

/** The server adds `px` to a number, and Preact 11 does not. So the style is right at first, and never changes. */
function checkUnits(vnode: VNode<{ style?: unknown }>): void {
  const { style } = vnode.props
  for (const [name, value] of typeof vnode.type === 'string' && style instanceof Object
    ? Object.entries(style)
    : []) {
    if (typeof value !== 'number' || value === 0 || reported.has(name)) continue
    const property = name.replace(/[A-Z]/g, '-$&').toLowerCase()
    if (CSS.supports(property, '1') || !CSS.supports(property, '1px')) continue
    reported.add(name)
    queueMicrotask(() => {
      const marker = (partsOf(vnode).node as Element).closest(`[${OURS}]`)
      const owner = marker ? JSON.parse(recordOf(marker) as string).key : vnode.type
      console.warn(
        `competent: <${owner}> has style={{ ${name}: ${value} }}, which Preact 11 ignores in the browser. Give it a unit: '${value}px'.`,
      )
    })
  }
}

if (!addsUnits()) {
  const { diffed } = options
  options.diffed = (vnode) => {
    diffed?.(vnode)
    checkUnits(vnode)
  }
}
