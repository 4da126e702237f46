/** What tells the encoding of a page that has no byte order mark. */
import { attributeIn } from '../scan/html/attributes.js'
import { readTags } from '../scan/html/outline.js'
import { fromByteString } from './bytes.js'
import { encodingOf } from './tables.js'

/** How many bytes are searched for a `meta`. */
export const SNIFFED = 4096

/** The labels that the `meta` tags at the start of a page give for its encoding. */
export function declaredLabels(page: string): string[] {
  const start = page.slice(0, SNIFFED)
  // The scan ends with the tag that has the last mention, which may have `>` in a quoted value.
  const last = start.search(/charset(?!.*charset)/is)
  const tags = last < 0 ? [] : readTags(start.slice(0, start.indexOf('>', last) + 1))
  return (last < 0 || (tags.at(-1)?.end ?? 0) > last ? tags : readTags(start)).flatMap((tag) => {
    if (tag.name.toLowerCase() !== 'meta') return []
    const attributes = start.slice(tag.start + '<meta'.length, tag.end)
    const content = attributeIn(attributes, 'http-equiv') && attributeIn(attributes, 'content')
    return (
      attributeIn(attributes, 'charset') ?? /charset\s*=\s*["']?([\w:.-]+)/i.exec(content ?? '')?.[1] ?? []
    )
  })
}

/** The encoding that a `meta` with this label gives a page (HTML 13.2.3.2). */
export const encodingInMeta = (label: string): string | undefined =>
  encodingOf(label)
    ?.replace(/^utf-16.*/, 'utf-8')
    .replace('x-user-defined', 'windows-1252')

/** Text in a legacy encoding almost never makes valid UTF-8 sequences, so with more of those than stray bytes it is UTF-8. */
export function guessEncoding(sample: string): string {
  const read = new TextDecoder().decode(fromByteString(sample), { stream: true })
  if (!read.includes('\uFFFD')) return 'utf-8'
  const others = read.replace(/\p{ASCII}+/gu, '')
  return others.replaceAll('\uFFFD', '').length * 2 > others.length ? 'utf-8' : 'windows-1252'
}

/** What is wrong if the `meta` that a component has rendered gives a page another encoding than its bytes have. */
export function findMislabelling(page: string, encoding: string): string | undefined {
  const declared = /^(?:\uFEFF|\xef\xbb\xbf)/.test(page)
    ? undefined
    : declaredLabels(page).map(encodingInMeta).find(Boolean)
  if (!declared || declared === (encodingOf(encoding) ?? declared) || encoding.startsWith('utf-16'))
    return undefined
  return `The page is in ${encoding}, but a component has rendered a <meta> that says ${declared}, so browsers will show wrong characters. Save the page as ${declared}, or change the <meta>.`
}
