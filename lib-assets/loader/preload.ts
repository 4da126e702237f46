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
      }),
    )
  }
}
