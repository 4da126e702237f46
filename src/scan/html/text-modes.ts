import { RAW_TEXT } from './names.js'

/** A stretch in which `<` opens no tag. */
export interface TextMode {
  /** Finds the next text that may change the mode. */
  until: RegExp
  /** For that match: how much of it to consume, and the next mode, which is unset for markup. */
  after(match: string): [consumed: number, next?: TextMode]
}

/** The longest text that `until` can match. This much of a chunk's end is read again with the next chunk. */
export const LONGEST_MATCH = '</noframes>'.length

const through = (until: RegExp): TextMode => ({ until, after: (match) => [match.length] })

export const COMMENT = through(/--!?>/g)
export const BOGUS_COMMENT = through(/>/g)
export const CDATA = through(/]]>/g)

// After `<!--<script>`, a script's next `</script>` does not end it (HTML 13.2.5.15 to 13.2.5.31).
const SCRIPT: TextMode = {
  until: /<!--|<\/script[\t\n\f\r />]/gi,
  after: (match) => (match === '<!--' ? [2, SCRIPT_ESCAPED] : [0]),
}
const SCRIPT_ESCAPED: TextMode = {
  until: /-->|<\/?script[\t\n\f\r />]/gi,
  after(match) {
    if (match === '-->') return [3, SCRIPT]
    return match[1] === '/' ? [0] : [match.length, SCRIPT_DOUBLE_ESCAPED]
  },
}
const SCRIPT_DOUBLE_ESCAPED: TextMode = {
  until: /-->|<\/script[\t\n\f\r />]/gi,
  after: (match) => [match.length, match === '-->' ? SCRIPT : SCRIPT_ESCAPED],
}

function modeOf(name: string): TextMode {
  if (name === 'script') return SCRIPT
  if (name === 'plaintext') return through(/(?!)/g)
  return { until: new RegExp(`</${name}[\\t\\n\\f\\r />]`, 'gi'), after: () => [0] }
}

export const RAW_TEXT_MODES: ReadonlyMap<string, TextMode> = new Map(
  [...RAW_TEXT].map((name) => [name, modeOf(name)]),
)
