// All pages together: their titles, their order, and the sidebar.
import { posix, relative, sep } from 'node:path'
import { markdown } from './markdown.mjs'
import { outline } from './outline.mjs'
import { ROOT, siteName } from './project.mjs'

/** A file's path in the project, with slashes. */
export const pathOf = (file) => relative(ROOT, file).replaceAll(sep, '/')

/** Under `dev`, only a page that has changed is parsed again. */
const parsed = new Map()

function read({ filename, url, text, frontMatter }, base) {
  if (parsed.get(filename)?.text !== text) parsed.set(filename, { text, ...outline(markdown.render(text)) })
  const path = pathOf(filename)
  return {
    ...parsed.get(filename),
    path,
    frontMatter,
    url: url.slice(base.length),
    isListed: !/(?:^|\/)404\.md$/i.test(path),
  }
}

const humanize = (name) => name.replace(/[-_]/g, ' ').replace(/^./, (first) => first.toUpperCase())

/** Some projects start every page with their own name, which is then no title. */
function setTitles(pages) {
  const counts = new Map()
  for (const text of pages.map(({ headings }) => headings[0]?.text))
    counts.set(text, (counts.get(text) ?? 0) + 1)
  const isBanner = ({ text }) =>
    text.toLowerCase() === siteName || counts.get(text) > Math.max(2, pages.length / 2)
  for (const page of pages) {
    const [first, second] = page.headings
    // A README often has a logo in the place of a title.
    const hasLogo = !page.url && siteName && first?.name !== 'h1'
    const heading = page.url && second && isBanner(first) ? second : hasLogo ? undefined : first
    const name = posix.basename(decodeURIComponent(page.url), '.html') || siteName || 'Home'
    page.title = `${page.frontMatter.title ?? heading?.text ?? humanize(name)}`
  }
}

const { compare } = new Intl.Collator('en', { numeric: true })

/** A folder's own page comes first, then those with an `order`, the other pages, and its folders. */
function treeOf(pages, folder) {
  const nameOf = ({ url }) => url.slice(folder.length).match(/^[^/]*\/?/)[0]
  const entries = [...new Set(pages.map(nameOf))].map((name) => {
    const inside = pages.filter((page) => page.url.startsWith(folder + name))
    const own = inside.find(({ url }) => url === folder + name)
    const isFolder = name.endsWith('/')
    const isIndex = /^(?:(?:index|readme)\.html)?$/i.test(name)
    const rank = isIndex ? -1e9 : Number(own?.frontMatter.order ?? (isFolder ? 2e9 : 1e9))
    const entry = isFolder
      ? { title: humanize(decodeURIComponent(name.slice(0, -1))), items: treeOf(inside, folder + name) }
      : { title: own.title, url: own.url }
    return { name, rank, entry }
  })
  return entries.sort((a, b) => a.rank - b.rank || compare(a.name, b.name)).map(({ entry }) => entry)
}

/** A group that is the only one, as `docs` is, would be one level too many. */
function unwrapped(tree) {
  const groups = tree.filter(({ items }) => items)
  return groups.length === 1 && /^docs?$/i.test(groups[0].title)
    ? unwrapped(tree.flatMap((entry) => entry.items ?? entry))
    : tree
}

const flatten = (tree) => tree.flatMap((entry) => (entry.items ? flatten(entry.items) : entry))

const sites = new WeakMap()

/** The site that a page belongs to. It is read once in a build. Its URLs are relative to `base`. */
export function siteOf({ filename, url, pages: sources }) {
  if (sites.has(sources)) return sites.get(sources)
  const base = `${url.split('/').slice(0, -pathOf(filename).split('/').length).join('/')}/`
  const pages = sources.map((source) => read(source, base))
  setTitles(pages)
  const sidebar = unwrapped(
    treeOf(
      pages.filter(({ isListed }) => isListed),
      '',
    ),
  )
  const site = {
    base,
    pages: new Map(pages.map((page) => [page.path, page])),
    sidebar,
    order: flatten(sidebar),
  }
  sites.set(sources, site)
  return site
}
