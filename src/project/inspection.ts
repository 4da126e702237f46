/** The failures, warnings and hints that only a look at a whole rendered page finds. */

import type { CompiledComponents } from '../compile/components/components.js'
import { diagnosticAt, type RawDiagnostic } from '../compile/diagnostics.js'
import type { Effect } from '../render/effects.js'
import type { Page, Warn } from '../render/page.js'
import { attributeOf, outline, type Span } from '../scan/html/outline.js'
import { Locator } from '../scan/lines.js'
import { INNER_ISLAND, ISLAND, OURS, SLOT } from '../shared/record.js'
import { findUnrendered, type Remark } from './unrendered.js'

export const USE_ELEMENTS =
  'For HTML that is made in the browser, competent bundle --browser gives the components as custom elements.'

const IN_SHADOW =
  'stands in a <template shadowrootmode>, or renders one, where an island does not work. Put the island in a slot of that shadow root.'

/** The ids of the islands whose record is in a declarative shadow root, or whose own markup has one. */
function islandsInShadow(html: string): string[] {
  if (!/shadowrootmode/i.test(html)) return []
  const search = (spans: Span[], isInShadow: boolean, around: string | undefined): string[] =>
    spans.flatMap((span) => {
      const read = (name: string): string | undefined => attributeOf(html, span, name)
      const isRoot = span.name === 'template' && read('shadowrootmode') !== undefined
      const record = read(OURS) === undefined ? undefined : (read(ISLAND) ?? read(INNER_ISLAND))
      const id = record && /"id":"(.*?)"/.exec(record)?.[1]
      if (id && isInShadow) return id
      if (isRoot && around) return around
      return search(
        span.children,
        isInShadow || isRoot,
        read(SLOT) === undefined ? (id ?? around) : undefined,
      )
    })
  return search(outline(html), false, undefined)
}

/** These hydrate the whole page, and so throw away what we have rendered into it. */
const HYDRATING = /\b(?:VitePress|VuePress|Docusaurus|Rspress|Gatsby|Gridsome|Nuxt)\b/i

function findHydrating(file: string, text: string): RawDiagnostic[] {
  const [meta = ''] = /<meta\s[^<>]*\bname=["']?generator\b[^<>]*>/i.exec(text) ?? []
  const [name] = HYDRATING.exec(meta) ?? []
  if (!name) return []
  const problem = `${name} hydrates the whole page, and may throw away what components have rendered into it. ${USE_ELEMENTS}`
  return [{ file, problem, hint: 'hydrating generator' }]
}

export class Inspection {
  readonly #components: CompiledComponents
  /** By their text, since a slot may be rendered twice. */
  readonly #remarks = new Map<string, Remark>()

  constructor(components: CompiledComponents) {
    this.#components = components
  }

  readonly warn: Warn = (...remark) => void this.#remarks.set(remark.slice(0, 2).join(), remark)

  /** Call this once the page is rendered from `text` to `html`. Diagnostics that have a place come first, in document order. */
  diagnostics(
    page: Page,
    text: string,
    html: string,
    effects: readonly Effect[],
    onlyRegions = false,
  ): RawDiagnostic[] {
    const inShadow = page.hasIslands ? islandsInShadow(html) : []
    for (const { exported, refuse } of effects)
      if (inShadow.includes(exported?.id as string)) refuse?.(IN_SHADOW)
    const file = page.options.filename as string
    const locator = new Locator(text, page.charset?.decode)
    return [
      ...[...this.#remarks.values(), ...(onlyRegions ? [] : findUnrendered(page, text, this.#components))]
        .sort((a, b) => a[0] - b[0])
        .map(([offset, problem, level]) => ({ ...diagnosticAt(file, locator, offset, problem), ...level })),
      ...(page.instances > 0 ? findHydrating(file, text) : []),
    ]
  }
}
