/** Slots with SVG, MathML or table parts, which a browser's parser keeps only inside the right parent. */
import { FOREIGN_NAMES, HTML_NAMES } from '../../scan/html/names.js'
import { outline, readTags } from '../../scan/html/outline.js'
import type { PageInstance } from '../element/page-instance.js'

const TABLE_PART = /^(?:t[rdh]|tbody|thead|tfoot|caption|col|colgroup)$/
const TWO_WORDS = /^(?:fe[a-z]+|(?:linear|radial)gradient|(?:clip|text)path|foreignobject|animate[a-z]+)$/

const isForeign = (name: string): boolean =>
  !HTML_NAMES.has(name) && (FOREIGN_NAMES.has(name) || TWO_WORDS.test(name))

/**
 * Whether the children of a `client:only` island need a parent that only the island renders. They then wait in a
 * `template`.
 */
export function needsContext({ slots }: PageInstance): boolean {
  const source = slots
    .flatMap(({ name, owner, ranges }) =>
      name === 'children' ? ranges.map(({ from, to }) => owner.slice(from, to)) : [],
    )
    .join('')
  return outline(source).some(
    ({ name }) => TABLE_PART.test(name) || (isForeign(name) && name !== 'svg' && name !== 'math'),
  )
}

/** In a `template`, `<circle />` is parsed as HTML, where it would contain all that follows. So it gets an end tag. */
export function withForeignEndTags(html: string): string {
  let [result, from] = ['', 0]
  for (const { name, end, selfClosing } of html.includes('/>') ? readTags(html) : []) {
    if (!(selfClosing && isForeign(name.toLowerCase()))) continue
    result += `${html.slice(from, end - '/>'.length)}></${name}>`
    from = end
  }
  return result + html.slice(from)
}

/** The element that this markup has to stand in to be parsed rightly, if it is SVG or MathML with no root of its own. */
export function foreignRootOf(html: string): 'svg' | 'math' | undefined {
  // A link may be SVG's or HTML's.
  const first =
    readTags(html)
      .find(({ name }) => name !== 'a')
      ?.name.toLowerCase() ?? ''
  if (!isForeign(first) || first === 'svg' || first === 'math') return undefined
  return /^m(?!arker|ask|etadata|path)|^semantics/.test(first) ? 'math' : 'svg'
}
