/** The pages' titles, and their order. */
import { readFileSync } from 'node:fs'
import { posix } from 'node:path'
import type { Entry } from './components/_page-data.js'
import type { SidebarItem } from './options.js'
import type { Outline } from './outline.js'

export interface Page extends Outline {
  /** The source's path, from the working folder. */
  path: string
  /** Relative to the site's root. */
  url: string
  frontMatter: Record<string, unknown>
  title: string
}

export const isListed = ({ url }: Page): boolean => url !== '404.html'

const humanize = (name: string): string =>
  decodeURIComponent(name)
    .replace(/[-_]/g, ' ')
    .replace(/^./, (first) => first.toUpperCase())

/** YAML reads `title: 1.10` as a number, so such a title is taken as it is typed. */
function writtenTitle({ frontMatter: { title }, path }: Page): string | undefined {
  if (typeof title !== 'number') return title == null ? undefined : `${title}`
  return /^title *[:=] *(\S+)/m.exec(readFileSync(path, 'utf8'))?.[1] ?? `${title}`
}

/** Some projects start every page with their own name, which is then no title. */
export function setTitles(pages: Page[], siteName: string | undefined): void {
  const counts = new Map<string, number>()
  for (const text of pages.map(({ headings }) => headings[0]?.text))
    counts.set(text, (counts.get(text) ?? 0) + 1)
  const isBanner = (text: string): boolean =>
    text.toLowerCase() === siteName?.toLowerCase() ||
    (counts.get(text) as number) > Math.max(2, pages.length / 2)
  for (const page of pages) {
    const [first, second] = page.headings
    // A README often has a logo in the place of a title.
    const hasLogo = !page.url && siteName && first?.name !== 'h1'
    const heading = page.url && second && isBanner(first.text) ? second : hasLogo ? undefined : first
    const name = humanize(posix.basename(page.url, '.html')) || siteName || 'Home'
    page.title = writtenTitle(page) ?? heading?.text ?? name
  }
}

const { compare } = new Intl.Collator('en', { numeric: true })
const isIndex = (name: string): boolean => /^(?:(?:index|readme)\.html)?$/i.test(name)

/** A folder's own page comes first, then those with an `order`, the other pages, and its folders. */
function treeOf(pages: Page[], folder: string): Entry[] {
  const byName = new Map<string, Page[]>()
  for (const page of pages) {
    const [name] = /^[^/]*\/?/.exec(page.url.slice(folder.length)) as string[]
    byName.set(name, byName.get(name) ?? [])
    byName.get(name)?.push(page)
  }
  // A folder `docs` that is the only one would be one level too many.
  const hasOneFolder = [...byName.keys()].filter((name) => name.endsWith('/')).length === 1
  const ranked = [...byName].map(([name, inside]) => {
    const own = inside.find(({ url }) => url === folder + name)
    const isFolder = name.endsWith('/')
    const rank = isIndex(name) ? -1e9 : Number(own?.frontMatter.order ?? (isFolder ? 2e9 : 1e9))
    if (!isFolder) return { name, rank, entries: [entryOf(inside[0])] }
    const items = treeOf(inside, folder + name)
    const isUnwrapped = hasOneFolder && /^(?:docs?\/)+$/i.test(folder + name)
    return {
      name,
      rank,
      entries: isUnwrapped ? items : [{ title: own?.title ?? humanize(name.slice(0, -1)), items }],
    }
  })
  return ranked.sort((a, b) => a.rank - b.rank || compare(a.name, b.name)).flatMap(({ entries }) => entries)
}

const entryOf = ({ title, url }: Page): Entry => ({ title, url })

/** `drafts` are the paths of the sources that are left out. Throws for an item that names no page. */
export function sidebarOf(
  pages: Page[],
  items: readonly SidebarItem[] | undefined,
  drafts: string[],
): Entry[] {
  const entriesOf = (item: SidebarItem, isAlone: boolean): Entry[] => {
    if (typeof item !== 'string') {
      if (!Array.isArray(item?.items))
        throw new Error('An item of sidebar must be a path, or { title, items }.')
      return [
        { title: item.title, items: item.items.flatMap((each) => entriesOf(each, item.items.length === 1)) },
      ]
    }
    const path = posix.join(item, '.').replace(/\/$/, '')
    const own = pages.find((page) => page.path === path)
    if (own) return [entryOf(own)]
    const inside = pages.filter((page) => page.path.startsWith(`${path}/`))
    if (inside.length === 0 && drafts.some((draft) => `${draft}/`.startsWith(`${path}/`))) return []
    if (inside.length === 0)
      throw new Error(
        `sidebar lists ${item}, which is no page, and no folder of pages. Write a path such as ${pages[0]?.path}.`,
      )
    const depth = inside[0].path.slice(path.length).split('/').length - 1
    const folder = inside[0].url
      .split('/')
      .slice(0, -depth)
      .map((name) => `${name}/`)
      .join('')
    const tree = treeOf(inside, folder)
    return isAlone
      ? tree
      : [
          {
            title: inside.find(({ url }) => url === folder)?.title ?? humanize(posix.basename(path)),
            items: tree,
          },
        ]
  }
  return items?.flatMap((item) => entriesOf(item, items.length === 1)) ?? treeOf(pages.filter(isListed), '')
}

export const flatten = (tree: Entry[]): Entry[] =>
  tree.flatMap((entry) => (entry.items ? flatten(entry.items) : entry))
