/** The nonces that a content security policy asks of our tags. */
import { readTags, tagAttribute } from '../scan/html/outline.js'

export interface Nonces {
  script?: string | undefined
  style?: string | undefined
}

/** `policies` are joined by commas. In each, the most specific directive for a kind of element counts (CSP 3, 6.8.3). */
function noncesIn(policies: string): Nonces {
  const nonceFor = (kind: string): string | undefined =>
    policies
      .split(',')
      .map((policy) => policy.split(';').map((directive) => directive.trim().split(/\s+/)))
      .flatMap(
        (directives) =>
          [`${kind}-src-elem`, `${kind}-src`, 'default-src']
            .map((name) => directives.find(([each]) => each.toLowerCase() === name))
            .find(Boolean) ?? [],
      )
      .map((source) => /^'nonce-([\w+/=-]+)'$/i.exec(source)?.[1])
      .find(Boolean)
  return /'nonce-/i.test(policies) ? { script: nonceFor('script'), style: nonceFor('style') } : {}
}

/** The nonce of `<meta property="csp-nonce">`, as Vite reads it, or of `<meta name="csp-nonce">`, as Rails writes it. */
function nonceInMeta(html: string): string | undefined {
  for (const tag of /csp-nonce/.test(html) ? readTags(html) : []) {
    const read = (name: string): string | undefined => tagAttribute(html, tag, name)
    if (tag.name.toLowerCase() === 'meta' && (read('property') ?? read('name')) === 'csp-nonce')
      return /^[\w+/=-]+$/.exec(read('nonce') || read('content') || '')?.[0]
  }
}

/** `start` is the page as far as it has arrived. */
export function noncesFor(policies: string, start: string): Nonces {
  const { script, style } = noncesIn(policies)
  const inMeta = script && style ? undefined : nonceInMeta(start)
  return { script: script ?? inMeta, style: style ?? inMeta }
}
