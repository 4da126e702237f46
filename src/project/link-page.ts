/** The last step for a whole page, whichever entry point it goes through. A stream asks the same `Linker` as it goes. */

import { addToHead } from '../render/head/head.js'
import { readTags } from '../scan/html/outline.js'
import { isWholePage } from '../scan/html/whole-page.js'
import { ISLAND } from '../shared/record.js'
import { Linker, type LiveState, loaderOf, loaderToCome, type SiteLinks } from './linker.js'
import { noncesFor } from './nonces.js'
import { formatOf, type Rendered } from './render-page.js'
import { prefixFor, withAssetUrls } from './urls.js'

/** A deferred loader would run only after such a script has arrived. */
const FETCHES_SCRIPTS = /<script\s(?:[^<>]*\s)?src\b/i

const ANY_TO_COME = new RegExp(loaderToCome('\\w{12}'), 'g')

/** Names the loader in a page's records. Those that a generator took from other pages have other placeholders, which count only in a tag. */
function withLoaderName(html: string, own: string | undefined, name: string): string {
  let named = own ? html.replaceAll(own, name) : html
  for (const { start, end } of named.search(ANY_TO_COME) < 0 ? [] : readTags(named).reverse()) {
    const tag = named.slice(start, end)
    if (tag.includes(ISLAND))
      named = named.slice(0, start) + tag.replace(ANY_TO_COME, name) + named.slice(end)
  }
  return named
}

export type Unlinked = Pick<Rendered, 'html' | 'head' | 'loader' | 'manifest'>

/** Whether `everyPage` links a page that uses nothing itself. */
export const takesEveryPage = ({ html, manifest }: Unlinked, path: string): boolean =>
  manifest.islands + manifest.styles.length > 0 || formatOf(path) === 'markdown' || isWholePage(html)

/** Gives a rendered page its head, its links and its loader's name. `path` is its place in the output, and `state` is a dev server's. */
export function linkPage(
  links: SiteLinks,
  page: Unlinked,
  { base, path }: { base: string; path: string },
  state?: LiveState,
): { html: string; problem: string | undefined } {
  const { html, head, loader, manifest } = page
  const format = formatOf(path) ?? 'html'
  const { prefix, problem } = prefixFor(base, path, html)
  const everyPage = links.everyPage && takesEveryPage(page, path) ? links.everyPage : undefined
  const isAsync = links.scripts && FETCHES_SCRIPTS.test(html)
  const findNonces = () => (format === 'html' ? noncesFor('', html) : {})
  const tags = new Linker({ ...links, everyPage, isAsync }, prefix, true, findNonces).tags(manifest, state)
  const whole = withAssetUrls(addToHead(html, head ?? '', tags, format), prefix)
  return {
    html: withLoaderName(whole, loader, loaderOf(links) ?? ''),
    problem: tags || manifest.assets.length > 0 || manifest.emitted ? problem : undefined,
  }
}
