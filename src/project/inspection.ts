/** What a rendered page is warned of, through every door that gives warnings. */
import { types } from 'node:util'
import { INNER_ISLAND, ISLAND, SLOT } from '../common/record.js'
import type { Compiled } from '../compile/compiled.js'
import type { CompiledComponents } from '../compile/components/components.js'
import { type Finding, findingAt } from '../node/diagnostics.js'
import { spellingsOf } from '../node/paths.js'
import type { Page, Warn } from '../render/page.js'
import { attributeOf, outline, type Span } from '../scan/html/outline.js'
import { Locator } from '../scan/lines.js'
import { findUnrendered, type Remark } from './unrendered.js'

/** Warns of a path of this machine that components have put in a page, where it leads nowhere. */
function findMachinePaths(
  { folder, project }: Compiled,
  page: Page,
  source: string,
  html: string,
): Finding[] {
  // A short project path such as `/app` would match ordinary links.
  const roots = project.split('/').length > 2 ? [project, folder] : [folder]
  const start = ['file:///', ...roots.flatMap(spellingsOf).map((path) => page.encode(path))].find(
    (text) => html.includes(text) && !source.includes(text),
  )
  if (!start) return []
  const [rest] = html.slice(html.indexOf(start) + start.length).split(/[\t-\r "'<>)]/, 1)
  const [file, found] = [page.options.filename as string, page.decode(start + rest)]
  const problem = `A component wrote ${found}, which is a path of this machine. For a file's URL, import it: import url from './file.png'.`
  return [{ file, problem }]
}

const IS_ASYNC =
  'is an island, but is async, which a browser cannot render. Load its data in serverRender or in a parent.'

export const USE_ELEMENTS =
  'For HTML that is made in the browser, competent bundle --browser gives the components as custom elements.'

const IN_SHADOW =
  'An island stands in a <template shadowrootmode>, or renders one, and does not work there. Put the island in a slot of that shadow root.'

/** Whether a declarative shadow root holds an island's record, or lies in an island's own markup. */
function hasIslandInShadow(html: string): boolean {
  if (!/shadowrootmode/i.test(html)) return false
  const search = (spans: Span[], isInShadow: boolean, isInIsland: boolean): boolean =>
    spans.some((span) => {
      const has = (name: string): boolean => attributeOf(html, span, name) !== undefined
      const [isRoot, isIsland] = [
        span.name === 'template' && has('shadowrootmode'),
        has(ISLAND) || has(INNER_ISLAND),
      ]
      if ((isIsland && isInShadow) || (isRoot && isInIsland)) return true
      return search(span.children, isInShadow || isRoot, (isInIsland || isIsland) && !has(SLOT))
    })
  return search(outline(html), false, false)
}

/** These hydrate the whole page, and so throw away what we have rendered into it. */
const HYDRATING = /\b(?:VitePress|VuePress|Docusaurus|Rspress|Gatsby|Gridsome|Nuxt)\b/i

function findHydrating(file: string, text: string): Finding[] {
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

  readonly warn: Warn = (...remark) => void this.#remarks.set(remark.join(), remark)

  /** Call this once the page is rendered from `text` to `html`. Findings that have a place come first, in document order. */
  findings(page: Page, text: string, html: string, islandKeys: string[], onlyRegions = false): Finding[] {
    const { compiled, registry } = this.#components
    const file = page.options.filename as string
    const locator = new Locator(text, page.charset?.decode)
    return [
      ...[
        ...this.#remarks.values(),
        ...(onlyRegions ? [] : findUnrendered(page, text, compiled.otherExports)),
      ]
        .sort((a, b) => a[0] - b[0])
        .map(([offset, problem, hint]) => ({ ...findingAt(file, locator, offset, problem), hint })),
      ...(page.instances > 0
        ? [...findMachinePaths(compiled, page, text, html), ...findHydrating(file, text)]
        : []),
      ...(islandKeys.length > 0 && hasIslandInShadow(html)
        ? [{ file, problem: IN_SHADOW, hint: 'shadow root' }]
        : []),
      ...islandKeys
        .filter((key) => types.isAsyncFunction(registry.components.get(key)))
        .map((key) => ({ file, problem: `<${key}> ${IS_ASYNC}` })),
    ]
  }
}
