/** Puts each page into the layout, and makes the files that have no source. */

import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import type { ConvertedPage, GeneratedFile, SiteContext, SourcePage } from 'competent/build'
import picomatch from 'picomatch'
import { escapeHtml } from './components/_escape.js'
import type { Entry, PageData } from './components/_page-data.js'
import { ELSEWHERE, isAmong, type LinkContext, withLinks } from './links.js'
import { makeMarkdown } from './markdown.js'
import type { DocsOptions } from './options.js'
import { type Outline, outline } from './outline.js'
import { readProject } from './project.js'
import { flatten, isListed, type Page, setTitles, sidebarOf } from './sidebar.js'
import { foreignSyntax, linesOfLink, type Remark } from './syntax.js'

/** All pages together, as one build has them. */
interface Site {
  base: string
  /** The folder of pages, from the working folder. */
  folder: string
  pages: Map<string, Page>
  sidebar: Entry[]
  order: Entry[]
  /** For each URL, its index in `order`. */
  places: Map<string | undefined, number>
  home: Page | undefined
}

type Effects = Pick<LinkContext, 'dependOn' | 'emit' | 'warn'>

const NOT_FOUND =
  '<h1>Page not found</h1>\n<p>There is no page at this address. Try the search, or <a href="HOME">go to the first page</a>.</p>'

export class DocsSite {
  readonly #options: DocsOptions
  readonly #isExcluded: (name: string) => boolean
  readonly #markdown = makeMarkdown()
  readonly #project = readProject()
  readonly #sites = new WeakMap<readonly SourcePage[], Site>()
  /** Under `dev`, only a page that has changed is parsed again. */
  readonly #parsed = new Map<string, { text: string; outline: Outline; remarks: Remark[] }>()

  constructor(options: DocsOptions) {
    this.#options = options
    this.#isExcluded = picomatch(
      [options.exclude ?? []].flat().map((glob) => glob.replace(/^\.\/|\/$/g, '')),
      { dot: true },
    )
    options.markdown?.(this.#markdown)
  }

  convert(source: ConvertedPage): { html: string; data: object } | null {
    const site = this.#siteOf(source)
    const own = site.pages.get(source.filename)
    if (!own) return null
    for (const { line, problem, tag } of this.#parse(source).remarks)
      if (!(tag && source.keys.some((key) => key === tag || key === tag.toLowerCase())))
        source.warn(problem, line)
    const lines = new Map<string, number[]>()
    const warn = (href: string, problem: string): void => {
      lines.set(href, lines.get(href) ?? linesOfLink(this.#markdown, source.text, href))
      source.warn(problem, lines.get(href)?.shift())
    }
    return this.#inLayout(site, own, own.url, { dependOn: source.dependOn, emit: source.emit, warn })
  }

  generate(context: SiteContext): GeneratedFile[] {
    const site = this.#siteOf(context)
    const all = [...site.pages.values()]
    const listed = all.filter(isListed)
    const sections = listed.flatMap(({ url, title, sections }) =>
      sections
        .filter(({ heading, text }, at) => heading || text || at === sections.length - 1)
        .map(({ id, ...section }) => ({ url: id ? `${url}#${id}` : url, title, ...section })),
    )
    const files: GeneratedFile[] = [{ path: '_search.json', content: JSON.stringify(sections) }]
    if (this.#options.url) files.push({ path: 'sitemap.xml', content: this.#sitemapOf(site, listed) })

    // The page's own conversion reports its links.
    const effects: Effects = { dependOn: context.dependOn, emit: this.#emitsInto(files, site), warn() {} }
    const add = (path: string, own: Page, url: string): void => {
      const { html, data } = this.#inLayout(site, own, url, effects)
      files.push({ path, content: html, data, filename: own.path || undefined })
    }
    if (site.home && site.home.url !== '') add('index.html', site.home, '')
    const html = NOT_FOUND.replace('HOME', () => escapeHtml(site.base))
    const notFound = {
      ...outline(html),
      edits: [],
      path: '',
      url: '404.html',
      frontMatter: {},
      title: 'Page not found',
    }
    if (all.every(isListed)) add('404.html', notFound, notFound.url)
    // A file of the user's takes the place of the kit's.
    const isUsers = (path: string): boolean => isAmong(this.#input, path) && existsSync(path)
    return files.filter(({ path }) => !isUsers(posix.join(site.folder, path)))
  }

  #sitemapOf(site: Site, pages: Page[]): string {
    const urls = pages.map(
      ({ url }) => `<url><loc>${escapeHtml(this.#addressOf(site, url) ?? '')}</loc></url>\n`,
    )
    return `<?xml version="1.0" encoding="UTF-8"?>\n<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n${urls.join('')}</urlset>\n`
  }

  get #input(): string[] {
    return [this.#options.input ?? []].flat()
  }

  /** `generate` has no assets, so what a generated page uses from outside the pages is a generated file too. */
  #emitsInto(files: GeneratedFile[], { base }: Site): Effects['emit'] {
    return (name, content) => {
      const path = `_media/${name}`
      if (!files.some((file) => file.path === path)) files.push({ path, content })
      return base + encodeURI(path)
    }
  }

  #parse({ filename, text }: SourcePage): { outline: Outline; remarks: Remark[] } {
    const known = this.#parsed.get(filename)
    if (known?.text === text) return known
    const env = {}
    const tokens = this.#markdown.parse(text, env)
    const html = this.#markdown.renderer.render(tokens, this.#markdown.options, env)
    const parsed = { text, outline: outline(html), remarks: foreignSyntax(tokens) }
    this.#parsed.set(filename, parsed)
    return parsed
  }

  #siteOf({ pages: all, base, isDev }: SiteContext): Site {
    const known = this.#sites.get(all)
    if (known) return known
    const sources = all.filter(({ filename }) => /\.md$/i.test(filename))
    const isShown = ({ frontMatter }: SourcePage): boolean => isDev || frontMatter.draft !== true
    const pages = sources.filter(isShown).map((source): Page => {
      const { filename: path, url, frontMatter } = source
      return { ...this.#parse(source).outline, path, url: url.slice(base.length), frontMatter, title: '' }
    })
    setTitles(pages, this.#project.name ?? this.#options.title)
    const drafts = sources.filter((source) => !isShown(source)).map(({ filename }) => filename)
    const sidebar = sidebarOf(pages, this.#options.sidebar, drafts)
    const order = flatten(sidebar)
    const depth = pages[0]?.url.split('/').length
    const site: Site = {
      base,
      folder: pages[0]?.path.split('/').slice(0, -depth).join('/') || '.',
      pages: new Map(pages.map((page) => [page.path, page])),
      sidebar,
      order,
      places: new Map(order.map(({ url }, at) => [url, at])),
      home: ['', 'docs/', order[0]?.url].map((url) => pages.find((page) => page.url === url)).find(Boolean),
    }
    this.#sites.set(all, site)
    return site
  }

  #addressOf({ base }: Site, url: string): string | undefined {
    const own = this.#options.url?.replace(/\/?$/, '/')
    return own && new URL(new URL(own).pathname === '/' ? base + url : `./${url}`, own).href
  }

  /** `url` is where the page is shown. */
  #inLayout(site: Site, own: Page, url: string, effects: Effects): { html: string; data: object } {
    const { title, nav = [] } = this.#options
    // Links are relative, so the site works under any path. Only the 404 page is shown at other addresses than its own.
    const root = isListed(own) ? '../'.repeat(url.split('/').length - 1) || './' : site.base
    const navUrl = (link: string): string => {
      const target = site.pages.get(posix.normalize(link))
      if (target || ELSEWHERE.test(link) || link.startsWith('/')) return target ? root + target.url : link
      throw new Error(
        `nav links to ${link}, which is no page. Write the path of a page's source, or a whole URL.`,
      )
    }
    const at = site.places.get(own.url) ?? Number.NaN
    const page: PageData = {
      site: title ?? this.#project.name ?? site.home?.title ?? own.title,
      title: own.title,
      description: `${own.frontMatter.description ?? own.summary?.replace(/^(.{150}\S*) .*/, '$1...') ?? ''}`,
      url: own.url,
      root,
      canonical: isListed(own) ? this.#addressOf(site, own.url) : undefined,
      editUrl: isListed(own) ? this.#project.repositoryUrl('edit', own.path) : '',
      nav: nav.map((link) => ({ title: link.title, url: navUrl(link.url) })),
      previous: site.order[at - 1],
      next: site.order[at + 1],
    }
    const hasTitle = own.headings.some(({ name, text }) => name === 'h1' || text === own.title)
    const context = {
      ...effects,
      own,
      root,
      pages: site.pages,
      folder: site.folder,
      input: this.#input,
      isExcluded: this.#isExcluded,
      project: this.#project,
    }
    const content = `${hasTitle ? '' : `<h1>${escapeHtml(own.title)}</h1>`}\n${withLinks(context)}`
    return {
      html: `<!doctype html>\n<doc-layout :page="docPage" :sidebar="docSidebar">\n${content}\n</doc-layout>`,
      data: { docPage: page, docSidebar: site.sidebar },
    }
  }
}
