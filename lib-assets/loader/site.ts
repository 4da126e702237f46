/** Helpers that only the loader of a built site needs. */

import type { Island } from '../shared/types.js'

const asked = new Set<string>()

/** Fetches modules without running them. */
export function preload(...urls: string[]): void {
  for (const url of urls) {
    if (asked.has(url)) continue
    asked.add(url)
    document.head.append(
      Object.assign(document.createElement('link'), {
        rel: 'modulepreload',
        href: new URL(url, import.meta.url),
        nonce: document.querySelector<HTMLElement>('script[nonce]')?.nonce ?? '',
      }),
    )
  }
}

/** Resolves when the page's other scripts have run, deferred ones included, since a component may read what they set. */
export const whenParsed = (): Promise<unknown> =>
  new Promise((resolve) =>
    performance.timing.domContentLoadedEventStart
      ? resolve(0)
      : document.addEventListener('DOMContentLoaded', resolve),
  )

/** The loaders of other builds that are no longer served. */
const gone = new Set<string>()

/** Leaves an island of another build to that build's loader, which is beside this one. Only if it is gone does this one try. */
export function isOwn({ record: { by = '' } }: Island, askAgain: () => void): boolean {
  if (!/^[\w-]{8}$/.test(by) || import.meta.url.includes(by) || gone.has(by)) return true
  import(/* @vite-ignore */ `./loader-${by}.js`).catch(() => {
    gone.add(by)
    askAgain()
  })
  return false
}
