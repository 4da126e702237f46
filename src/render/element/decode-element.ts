import { inUtf8 } from '../../shared/charset/bytes.js'
import { type Charset, NOT_ASCII } from '../../shared/charset/charset.js'
import { applyEdits, type Edit } from './edits.js'
import type { ScannedText } from './page-instance.js'

/**
 * Matches a run of bytes that are not ASCII, with their trail bytes and the words between them, within one text or
 * attribute.
 */
const ENCODED = /[\x80-\xff](?:[^<>="']*[\x80-\xff])?[\d@-~]?/g

/**
 * Decodes a top-level element of a byte string into a scanned text of its own. Returns `undefined` if the element is
 * all ASCII.
 */
export function decodeElement(
  { page, source, origin }: ScannedText,
  index: number,
  charset: Charset,
): ScannedText | undefined {
  const { start, end, descendants } = source.elements[index]
  const bytes = source.text.slice(start, end)
  if ('owner' in origin || !NOT_ASCII.test(bytes)) return undefined
  const edits: Edit[] = []
  for (let run = ENCODED.exec(bytes); run; run = ENCODED.exec(bytes))
    edits.push({ at: start + run.index, removed: run[0].length, added: charset.decode(run[0]) })
  const elements = source.elements.slice(index, index + 1 + descendants)
  const { source: decoded, original } = applyEdits(
    { text: source.text, markup: source.markup, elements },
    edits,
    start,
    end,
  )
  return {
    page,
    source: decoded,
    origin: { locator: origin.locator, original: (offset) => origin.original(original(offset)) },
    before: source.text.slice(0, start),
    isMisread: !charset.declared && decoded.text.includes('\uFFFD') && !bytes.includes(inUtf8('\uFFFD')),
  }
}
