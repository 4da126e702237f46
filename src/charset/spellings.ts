/** Some encodings can spell one character in two ways, or read spellings that they never write. */
import { TextDecoder } from '@exodus/bytes/encoding.js'
import type { Element } from '../scan/scanner.js'

/** The bytes that a page has for each character, as a Latin-1 string. */
export type Spellings = Map<string, string>

/** No decoder gives a lone surrogate, so one can stand in for a spelling. */
const FIRST_STAND_IN = 0xdc00

function* charactersOf(bytes: Buffer, encoding: string): Generator<[char: string, spelling: string]> {
  const decoder = new TextDecoder(encoding)
  let start = 0
  for (let end = 1; end <= bytes.length; end++) {
    const char =
      end === start + 1 && bytes[start] < 0x80
        ? String.fromCharCode(bytes[start])
        : decoder.decode(bytes.subarray(end - 1, end), { stream: true })
    if (!char) continue
    yield [char, bytes.toString('latin1', start, end)]
    start = end
  }
}

/**
 * Decodes a page so that it can be written back as it is. If the page spells a character in several ways, the
 * others get stand-ins, but not inside elements, whose text components read.
 * @internal
 */
export function readSpellings(
  bytes: Buffer,
  encoding: string,
  elements: readonly Element[],
): { text: string; spellings: Spellings } {
  const spellings: Spellings = new Map()
  const read: [char: string, spelling: string, inElement: boolean][] = []
  let offset = 0
  let next = 0
  for (const [char, spelling] of charactersOf(bytes, encoding)) {
    while (elements[next]?.end <= offset) next++
    const inElement = elements[next]?.start <= offset
    if (inElement || !spellings.has(char)) spellings.set(char, spelling)
    read.push([char, spelling, inElement])
    offset += char.length
  }

  const standIns = new Map<string, string>()
  let text = ''
  for (const [char, spelling, inElement] of read) {
    if (inElement || spellings.get(char) === spelling) text += char
    else {
      const standIn = standIns.get(spelling) ?? String.fromCharCode(FIRST_STAND_IN + standIns.size)
      standIns.set(spelling, standIn)
      spellings.set(standIn, spelling)
      text += standIn
    }
  }
  return { text, spellings }
}
