// Puts a Markdown page into the layout.
import { withLinks } from './links.mjs'
import { escapeHtml } from './markdown.mjs'
import { repositoryUrl, siteName } from './project.mjs'
import { pathOf, siteOf } from './site.mjs'

/** The text of all pages, for `components/_browser/search-worker.js`. */
const searchIndex = ({ pages }) =>
  [...pages.values()]
    .filter(({ isListed }) => isListed)
    .flatMap(({ url, title, sections }) =>
      sections
        .filter(({ heading, text }) => heading || text)
        .map(({ id, heading, text }) => ({ url: id ? `${url}#${id}` : url, title, heading, text })),
    )

/** `input` lists what is published. */
export const converter = (input) => (_text, page) => {
  const site = siteOf(page)
  const own = site.pages.get(pathOf(page.filename))
  // Links are relative, so the site works under any path. Only the 404 page is shown at other addresses than its own.
  const root = own.isListed ? '../'.repeat(own.url.split('/').length - 1) || './' : site.base
  const at = site.order.findIndex(({ url }) => url === own.url)
  const [home = own] = site.order
  const info = {
    site: siteName ?? home.title,
    title: own.title,
    description: `${page.frontMatter.description ?? own.summary?.replace(/(?<=^.{150}\S*) .*/, '…') ?? ''}`,
    url: own.url,
    root,
    home: home.url,
    editUrl: own.isListed ? repositoryUrl('edit', own.path) : '',
    previous: site.order[at - 1],
    next: own.isListed ? site.order[at + 1] : undefined,
    // Only one page names the index, so an edit to one page's text leaves the others as they are.
    searchIndex: at === 0 ? page.emit('search.json', JSON.stringify(searchIndex(site))) : undefined,
  }
  site.sidebarJson ??= escapeHtml(JSON.stringify(site.sidebar))
  const hasTitle = own.headings.some(({ name, text }) => name === 'h1' || text === own.title)
  return `<!doctype html>
<doc-layout :page="${escapeHtml(JSON.stringify(info))}" :sidebar="${site.sidebarJson}">
${hasTitle ? '' : `<h1>${escapeHtml(own.title)}</h1>`}
${withLinks({ page, own, site, root, input })}
</doc-layout>`
}
