/** What `render` tells `link` of a page, and what `link` checks against the page as the host has left it. */

import { decodeHTMLAttribute } from 'entities/decode'
import { escapeAttribute } from 'entities/escape'
import { Failed } from '../../compile/diagnostics.js'
import type { PageManifest } from '../../project/page-manifest.js'
import type { Rendered } from '../../project/render-page.js'
import { withoutSubjects } from '../../render/head/head.js'
import { readTags, tagAttribute } from '../../scan/html/outline.js'
import { attempt } from '../../shared/maybe.js'
import { pageBase } from '../../shared/placeholders.js'
import { INNER_ISLAND, ISLAND, type IslandRecord, OURS } from '../../shared/record.js'
import type { LinkablePage } from './types.js'
import type { UrlProp } from './url-props.js'

export interface Needs {
  /** That of the components which rendered the page. */
  version: string
  path: string
  file: string
  manifest: PageManifest
  urlProps: UrlProp[]
  /** What `Head` holds, for a page that has still to get its head. */
  head: string | undefined
  loader: Rendered['loader']
  /** The files that its components have made, in base 64, so that JSON can hold them. */
  emitted?: [name: string, bytes: string][]
  /** These are the needs of several pages. */
  isList?: boolean
}

export function needsOf(page: LinkablePage): Needs[] {
  const list = [page?.needs].flat() as Needs[]
  if (typeof page?.html === 'string' && list.length > 0 && list.every((needs) => needs?.manifest)) return list
  throw new TypeError('link takes a list of what render gave. To change a page, write { ...page, html }.')
}

/**
 * Merges the needs of a page that holds other pages. The holder is the first in `list` that is not also linked
 * `alone`, and only it may set the title. `order` lists all stylesheets in the order of the cascade.
 */
export function joined(list: Needs[], alone: Set<string>, order: string[]): Needs {
  if (list.length === 1) return list[0]
  const own = list.find(({ path }) => !alone.has(path))
  const all = <Item>(read: (manifest: PageManifest) => Item[]): Item[] => [
    ...new Set(list.flatMap(({ manifest }) => read(manifest))),
  ]
  const styles = all((each) => each.styles)
  const manifest = {
    ...list[0].manifest,
    islands: list.reduce((sum, each) => sum + each.manifest.islands, 0),
    islandKeys: all((each) => each.islandKeys),
    eagerKeys: all((each) => each.eagerKeys),
    eagerParts: all((each) => each.eagerParts),
    styles: order.filter((asset) => styles.includes(asset)),
  }
  const head = list.map((each) => (each === own ? each.head : withoutSubjects(each.head ?? ''))).join('')
  return { ...(own ?? list[0]), manifest, head, urlProps: [], isList: true }
}

function recordsIn(html: string): Partial<IslandRecord>[] {
  return readTags(html).flatMap((tag) => {
    const read = (name: string): string | undefined => tagAttribute(html, tag, name)
    const text = read(OURS) !== undefined && (read(ISLAND) ?? read(INNER_ISLAND))
    return text
      ? attempt(
          () => JSON.parse(decodeHTMLAttribute(text)) ?? [],
          () => [],
        )
      : []
  })
}

/** What is wrong with islands that came from other pages. Those of the keys `everywhere` hydrate on any page. */
function problemsOfHeld(
  { islands, islandKeys }: PageManifest,
  html: string,
  everywhere: string[],
  isList: boolean,
): string[] {
  if (!isList && (html.match(/ data-island(?:-inner)?=/g)?.length ?? 0) <= islands) return []
  const records = recordsIn(html)
  const unnamed = records.find(({ key = '' }) => !islandKeys.includes(key) && !everywhere.includes(key))
  const ids = new Set<unknown>()
  const repeated = isList && records.find(({ id }) => ids.has(id) || !ids.add(id))
  return [
    unnamed &&
      `It holds the island <${unnamed.key}>, which its needs do not name, so that may get no script and no styles. If it holds the HTML of other pages, give link a list as needs: its own, and then theirs.`,
    repeated &&
      `Two of its islands have the id "${repeated.id}". Render each page that it holds with an idPrefix of its own.`,
  ].filter((problem) => typeof problem === 'string')
}

const MARK = new RegExp(`\\s${OURS}[\\s=>]`)

/** A sanitiser keeps an island's record and drops its mark, and then the island is never hydrated. */
export function assertMarksKept({ manifest, file }: Needs, html: string): void {
  if (manifest.islands === 0 || MARK.test(html) || !html.includes(` ${ISLAND}=`)) return
  const problem = `Its islands lost the attribute ${OURS} after they were rendered. Sanitise before you render, or allow that attribute.`
  throw new Failed([{ file, problem }])
}

/** Warnings about changes that a generator has made to a rendered page, and that break its islands. */
export function problemsOf(
  { manifest, urlProps, isList = false }: Needs,
  html: string,
  everywhere: string[] = [],
): string[] {
  if (manifest.islands > 0 && !html.includes(` ${ISLAND}`))
    return [
      'Its islands were lost after they were rendered. Have the converter or the sanitiser keep raw HTML and its attributes.',
    ]
  const rewritten = urlProps
    .filter(({ value }) => !value.startsWith(pageBase()) && !html.includes(`="${escapeAttribute(value)}"`))
    .map(
      ({ key, value }) =>
        `The URL "${value}" was rewritten in the markup of <${key}> but not in its props, so the island may ask for the old one. Write the URL in full, or import the file in the component.`,
    )
  return [...rewritten, ...problemsOfHeld(manifest, html, everywhere, isList)]
}
