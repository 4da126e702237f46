/** The last step for a whole page, whichever entry point it goes through. A stream asks the same `Linker` as it goes. */

import { addToHead } from '../render/head/head.js'
import { isWholePage } from '../scan/html/whole-page.js'
import { Linker, type LiveState, loaderOf, type SiteLinks } from './linker.js'
import { noncesFor } from './nonces.js'
import { formatOf, type Rendered } from './render-page.js'
import { prefixFor, withAssetUrls } from './urls.js'

/**
 * If a page fetches scripts, the loader is `async`. Deferred, it would wait for them, and early clicks would be lost.
 */
const FETCHES_SCRIPTS = /<script\s(?:[^<>]*\s)?src\b/i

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
    html: loader ? whole.replaceAll(loader, loaderOf(links) ?? '') : whole,
    problem: tags || manifest.assets.length > 0 || manifest.emitted ? problem : undefined,
  }
}
