import { attributeIn } from '../scan/html/attributes.js'
import { readTags } from '../scan/html/outline.js'

/** The legacy encodings in which a character may take several bytes, and have more than one spelling. */
export const MULTI_BYTE = /^(?:big5|euc-jp|euc-kr|gb18030|gbk|shift_jis)$/

/** The labels that the `meta` tags at the start of a page give for its encoding. */
export function declaredLabels(start: string): string[] {
  return (/charset/i.test(start) ? readTags(start) : []).flatMap((tag) => {
    if (tag.name.toLowerCase() !== 'meta') return []
    const attributes = start.slice(tag.start + '<meta'.length, tag.end)
    const content = attributeIn(attributes, 'http-equiv') && attributeIn(attributes, 'content')
    return (
      attributeIn(attributes, 'charset') ?? /charset\s*=\s*["']?([\w:.-]+)/i.exec(content ?? '')?.[1] ?? []
    )
  })
}
