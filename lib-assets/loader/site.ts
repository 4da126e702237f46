/** Helpers that only the loader of a built site needs. */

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
