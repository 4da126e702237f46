import { rangeStart } from '../../src/common/record.js'
import type { Island } from '../shared/types.js'

/**
 * Where a page leaves out `<body>` or `<tbody>`, the parser puts an island's opening comment before the implied
 * element. This moves the comment inside, and returns whether it had to.
 */
export function reunite(island: Island): boolean {
  const { head, body, documentElement } = document
  const { marker, record } = island
  const parent = marker.parentNode as Element
  if (!record.range || (parent !== head && island.topNodes().length > 0)) return false
  const isRows = parent !== head && parent !== body
  const before = isRows ? [parent?.previousSibling] : [...document.childNodes, ...head.childNodes]
  const start = before.findIndex((node) => node?.nodeValue === rangeStart(record.seed ?? record.id))
  if (start < 0) return false
  const own = before.slice(start, before.indexOf(marker) + 1 || undefined)
  ;(isRows ? parent : body).prepend(...(own.filter((node) => node !== documentElement) as Node[]))
  return true
}
