/** Helpers that only the loader of a built site needs. */

import { PARTS_MARK } from '../../src/shared/record.js'
import { unshadowed } from '../../src/shared/unshadowed.js'
import type { Island } from '../shared/types.js'

const asked = new Set<string>()

/** Fetches modules without running them. */
export function preload(...urls: string[]): void {
  for (const url of urls) {
    if (asked.has(url)) continue
    asked.add(url)
    unshadowed(document).head.append(
      Object.assign(unshadowed(document).createElement('link'), {
        rel: 'modulepreload',
        href: new URL(url, import.meta.url),
        nonce: unshadowed(document).querySelector<HTMLElement>('script[nonce]')?.nonce ?? '',
      }),
    )
  }
}

/**
 * Resolves when the page's other scripts have run, deferred ones included, since a component may read what they set. A page
 * that was stopped has no `DOMContentLoaded`, and one with deferred parts has it only after the last.
 */
export const whenParsed = (): Promise<unknown> =>
  new Promise((resolve) => {
    const page = unshadowed(document)
    const check = (): unknown =>
      performance.timing.domContentLoadedEventStart ||
      page.readyState === 'complete' ||
      page.querySelector(`[${PARTS_MARK}]`)
        ? resolve(0)
        : setTimeout(check, 20)
    page.addEventListener('DOMContentLoaded', resolve)
    check()
  })

/** For the loader of each other build that was asked for, whether it is no longer served. */
const isGone = new Map<string, boolean>()

/** Leaves an island of another build to that build's loader, which is beside this one. Only if it is gone does this one try. */
export const isOwn = ({ record: { by = '' } }: Island): boolean | Promise<unknown> =>
  !/^[\w-]{8}$/.test(by) ||
  import.meta.url.includes(by) ||
  (isGone.get(by) ??
    import(/* @vite-ignore */ `./loader-${by}.js`).then(
      () => isGone.set(by, false),
      () => isGone.set(by, true),
    ))
