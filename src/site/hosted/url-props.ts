import { escapeAttribute } from 'entities/escape'
import type { Exported } from '../../render/engine/instance.js'

export interface UrlProp {
  key: string
  value: string
}

const URL_ATTRIBUTE = /\s(?:src|href|poster|srcset|action)="([^"]+)"/g

/** The strings in islands' props that also stand in a URL attribute. A host may rewrite the one and not the other. */
export function findUrlProps(exported: readonly Exported[], html: string): UrlProp[] {
  if (exported.length === 0) return []
  const urls = new Set(Array.from(html.matchAll(URL_ATTRIBUTE), ([, url]) => url))
  const found = new Map<string, UrlProp>()
  for (const { key, props } of exported) {
    // A set's iterator goes on to what is added meanwhile.
    const values = new Set<unknown>([props])
    for (const value of values) {
      if (typeof value === 'string' && urls.has(escapeAttribute(value))) found.set(value, { key, value })
      else if (value && typeof value === 'object') for (const item of Object.values(value)) values.add(item)
    }
  }
  return [...found.values()]
}
