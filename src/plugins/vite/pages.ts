/** Vite's own handling of HTML runs between two hooks of ours, so it sees the URLs in rendered markup, and leaves our links alone. */
import type { IndexHtmlTransformContext, Plugin } from 'vite'
import { shortPath } from '../../compile/diagnostics.js'
import { addManifest, type PageManifest } from '../../project/page-manifest.js'
import type { Bundler } from '../../project/project.js'
import { toPath } from '../../shared/node/paths.js'
import { placeholder } from '../../shared/placeholders.js'
import { needsOf } from '../../site/hosted/needs.js'
import type { SitePage } from '../../site/hosted/types.js'
import type { ViteHost } from './host.js'

/** Ties the second hook to the result of the first, also when requests for a page overlap. A minifier may drop its quotes. */
const TICKET = placeholder('page')
const TICKET_TAG = new RegExp(`<meta name="?${TICKET}"? content="?(\\d+)"?\\s*/?>`)

/** What a build and a dev server do differently. */
interface Command {
  apply: 'build' | 'serve'
  onRendered(manifest: PageManifest): unknown
  /** Gives the browser's code, if the user's Vite has built it. */
  bundler?(context: IndexHtmlTransformContext): Bundler | undefined
}

export function pagePlugins(host: () => ViteHost, { apply, onRendered, bundler }: Command): Plugin[] {
  const pages = new Map<string, SitePage & { version: number }>()
  let tickets = 0

  async function render(source: string, context: IndexHtmlTransformContext): Promise<string> {
    const { site, project, hot, log, used } = host()
    const version = hot?.version ?? 0
    const page = await site
      .render(source, { path: context.path, filename: shortPath(context.filename), format: 'html' })
      .finally(() => context.server?.watcher.add(project.watched))
    const [{ manifest }] = needsOf(page)
    log.add(page)
    addManifest(used, manifest)
    await onRendered(manifest)
    if (manifest.instances === 0 && !project.options.everyPage && !hot) return page.html
    pages.set(`${++tickets}`, { ...page, version })
    return `${page.html}<meta name="${TICKET}" content="${tickets}">`
  }

  async function link(marked: string, context: IndexHtmlTransformContext): Promise<string> {
    const { site, hot, log, used, assets } = host()
    const [ticket = '', number = ''] = TICKET_TAG.exec(marked) ?? []
    const page = pages.get(number)
    if (!page) return marked
    pages.delete(number)
    const state = { version: page.version, source: toPath(context.filename), failures: [] }
    const live = hot && { links: hot.links, state }
    const linked = await site.link([{ ...page, html: marked.replace(ticket, '') }], {
      used,
      live,
      bundler: bundler?.(context),
    })
    log.add(linked)
    for (const asset of linked.assets) assets.set(...asset)
    return linked.pages[0]
  }

  return [
    {
      name: 'competent:render',
      apply,
      enforce: 'pre',
      transformIndexHtml: { order: 'pre', handler: render },
    },
    { name: 'competent:link', apply, transformIndexHtml: { order: 'post', handler: link } },
  ]
}
