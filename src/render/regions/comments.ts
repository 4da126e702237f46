/** Finds the comments that open and close regions. */
import { isNative, RAW_TEXT } from '../../scan/html/names.js'
import { readTags } from '../../scan/html/outline.js'
import { type Element, type ScanOptions, scan } from '../../scan/scanner.js'

/** A comment that opens or closes a region, or would but for a mistake. */
export interface Mark {
  start: number
  end: number
  name: string
  isClosing: boolean
  /** The registered element in an opening comment, and those inside it. */
  elements?: Element[]
  /** Why an opening comment has no `elements`. */
  mistake?: string
  /** It opens a region only if a closing comment follows, since it may be prose, such as `<!-- <name> is … -->`. */
  isDoubtful?: boolean
  /** In a closing comment, the digest of the output that was last written. */
  digest?: string | undefined
}

const CLOSING = /^\s*\/([a-z][^\s/<>]*)(?:\s+([\da-f]{8}))?\s*$/i
const OPENING = /^\s*<([a-z][^\s/<>]*)[\s/>]/i
const ONE_ELEMENT = /^\s*<([\w.:-]+)(?:\s[^<]*)?(?:\/>|>.*<\/\1>)\s*$/s
const NO_REGION = 'If this comment is not meant as a region, start it with "<!--:".'

/** The comments of a text in which all that is not HTML is blanked, each as its start and its content. */
function commentsIn(markup: string): [start: number, content: string][] {
  const found: [number, string][] = []
  let from = 0
  let isRaw = false
  for (const { name, start, end, closing } of [
    ...readTags(markup),
    { name: '', start: markup.length, end: 0, closing: true },
  ]) {
    if (!isRaw)
      for (const { 1: content, index } of markup.slice(from, start).matchAll(/<!--(?!-?>)(.*?)-->/gs))
        found.push([from + index, content])
    isRaw = !closing && RAW_TEXT.has(name.toLowerCase())
    from = end
  }
  return found
}

export function marksIn(markup: string, { keys }: ScanOptions): Mark[] {
  return commentsIn(markup).flatMap(([start, content]): Mark | [] => {
    const place = { start, end: start + content.length + '<!---->'.length }
    const [, closed, digest] = CLOSING.exec(content) ?? []
    const [, opened] = OPENING.exec(content) ?? []
    const key = keys.match(closed ?? opened ?? '')
    const name = key ?? closed ?? opened
    if (!name || (!key && isNative(name))) return []
    const mark = { ...place, name, isClosing: Boolean(closed) }
    if (closed) return { ...mark, digest }
    const isDoubtful = !key && !ONE_ELEMENT.test(content)
    const mistaken = (mistake: string): Mark => ({ ...mark, isDoubtful, mistake: `${mistake} ${NO_REGION}` })
    if (!key) return mistaken(`<${name}> is not a component. Correct its name.`)
    const { elements } = scan(content, { keys, format: 'html', voids: true })
    if (!elements[0]?.closed) return mistaken(`<${name}> is never closed. Write <${name} />.`)
    if (content.slice(elements[0].end).trim())
      return mistaken(`This comment holds more than <${name}>. Move the rest to a comment of its own.`)
    return { ...mark, elements }
  })
}

interface Region {
  opening: Mark
  /** Unset if it is missing, or comes only after the next opening comment. */
  closing: Mark | undefined
}

export function regionsIn(markup: string, options: ScanOptions): Region[] {
  const regions: Region[] = []
  for (const mark of marksIn(markup, options)) {
    const last = regions.at(-1)
    if (!mark.isClosing) regions.push({ opening: mark, closing: undefined })
    else if (last?.opening.name === mark.name) last.closing ??= mark
  }
  return regions
}
