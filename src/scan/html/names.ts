/** The rules of HTML that depend on an element's name. */

const set = (names: string): ReadonlySet<string> => new Set(names.trim().split(/\s+/))

export const VOID = set('area base br col embed hr img input link meta param source track wbr')

/** The elements whose content is text up to their own end tag. `plaintext` has no end tag. */
export const RAW_TEXT = set('script style textarea title xmp iframe noembed noframes plaintext')

/** The elements in which white space is content. */
export const PREFORMATTED = set('pre textarea script style')

/** The elements in which a `link` or a `script` has no effect. */
export const INERT = set('template noscript svg math')

/** The elements after whose tags HTML is read differently. */
export const CHANGES_READING: ReadonlySet<string> = new Set([...RAW_TEXT, ...INERT])

/** Start tags that end `svg` or `math` (HTML 13.2.6.5). */
export const LEAVES_FOREIGN = set(`
  b big blockquote body br center code dd div dl dt em embed h1 h2 h3 h4 h5 h6 head hr i img li listing menu
  meta nobr ol p pre ruby s small span strong strike sub sup table tt u ul var`)

export const HTML_NAMES = set(`
  a abbr address area article aside audio b base bdi bdo big blockquote body br button canvas caption center
  cite code col colgroup data datalist dd del details dfn dialog div dl dt em embed fieldset figcaption figure
  font footer form frame frameset h1 h2 h3 h4 h5 h6 head header hgroup hr html i iframe img input ins kbd label
  legend li link main map mark marquee menu meta meter nav noscript object ol optgroup option output p param
  picture pre progress q rp rt ruby s samp script search section select slot small source span strike strong
  style sub summary sup table tbody td template textarea tfoot th thead time title tr track tt u ul var video
  wbr`)

/** The one-word names of SVG and MathML, which a component's name could be mistaken for. */
export const FOREIGN_NAMES = set(`
  svg animate circle defs desc ellipse filter g image line marker mask metadata path pattern polygon polyline
  rect set stop switch symbol text tspan use view math annotation mfrac mi mn mo mover mroot mrow ms mspace
  msqrt mstyle msub msup mtable mtd mtext mtr munder semantics`)

export const isNative = (name: string): boolean => HTML_NAMES.has(name) || FOREIGN_NAMES.has(name)

export const ENDS_PARAGRAPH = set(`
  address article aside blockquote center dd details dialog div dl dt fieldset figcaption figure footer form h1 h2 h3
  h4 h5 h6 header hgroup hr li main menu nav ol p pre search section summary table ul`)
const ENDS_CELL = set('td th tr tbody tfoot')

/** For an element whose end tag may be left out, the start tags that end it (HTML 13.1.2.4). */
const ENDED_BY: ReadonlyMap<string, ReadonlySet<string>> = new Map([
  ['p', ENDS_PARAGRAPH],
  ['li', set('li')],
  ['dt', set('dt dd')],
  ['dd', set('dt dd')],
  ['option', set('option optgroup')],
  ['optgroup', set('optgroup')],
  ['rt', set('rt rp')],
  ['rp', set('rt rp')],
  ['caption', set('colgroup col thead tbody tfoot tr')],
  ['colgroup', set('colgroup thead tbody tfoot tr')],
  ['td', ENDS_CELL],
  ['th', ENDS_CELL],
  ['tr', set('tr tbody tfoot')],
  ['thead', set('tbody tfoot')],
  ['tbody', set('tbody tfoot')],
])

/** No valid run of elements with optional end tags is longer, and the bound keeps invalid runs linear. */
const LONGEST_RUN = 6

/** How many of the open elements a start tag ends. `open(0)` is the name of the innermost. */
export function impliedEnds(name: string, open: (depth: number) => string | undefined): number {
  let count = 0
  for (let depth = 0; depth < LONGEST_RUN; depth++) {
    const enders = ENDED_BY.get(open(depth) ?? '')
    if (!enders) break
    if (enders.has(name)) count = depth + 1
  }
  return count
}
