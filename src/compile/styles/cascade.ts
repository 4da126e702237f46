/**
 * Puts the rules of all components' stylesheets in one order, with what several of them import only once. Each
 * page then links the parts that its components need, so a rule wins or loses alike on every page.
 */

/** A compiled stylesheet, as the texts of its top-level rules. */
export interface Stylesheet {
  /** Those that came from the files that it imports, and its own. */
  imported: string[]
  own: string[]
}

/** A stretch of one stylesheet that the same components need. */
export interface Part {
  sheet: string
  css: string
  /** Indexes into `uses`. */
  users: number[]
}

interface Rule {
  sheet: string
  text: string
  users: number[]
}

/** Adds what is new in `sequence` to `order`, keeping the sequence's own order as far as `order` allows. */
function merge<Item>(order: Item[], sequence: Item[]): Item[] {
  const places = new Map(order.map((item, index) => [item, index]))
  const before = new Map<number, Item[]>()
  let fresh: Item[] = []
  let floor = 0
  for (const item of sequence) {
    const place = places.get(item)
    if (place === undefined) {
      fresh.push(item)
      continue
    }
    const at = Math.max(place, floor)
    if (fresh.length > 0) before.set(at, (before.get(at) ?? []).concat(fresh))
    fresh = []
    floor = Math.max(floor, place + 1)
  }
  return order
    .flatMap((item, index) => [...(before.get(index) ?? []), item])
    .concat(before.get(order.length) ?? [], fresh)
}

/** `uses` has each component's stylesheets, in the order in which it imports them. */
export function divideStyles(sheets: Map<string, Stylesheet>, uses: string[][]): Part[] {
  const joined = (texts: string[]): string => `\0${texts.join('\0')}\0`
  const imports = [...sheets.values()].map(({ imported }) => joined(imported))
  const shared = new Map<string, Rule>()
  const rules = new Map<string, Rule[]>()

  const rulesOf = (sheet: string): Rule[] => {
    const { imported, own } = sheets.get(sheet) ?? { imported: [], own: [] }
    // A rule that an author repeats is meant to count twice, so only an imported one is known by its text.
    const isImported = imports.some((text) => text.includes(joined(own)))
    const repeats = new Map<string, number>()
    return [...imported, ...own].map((text, index) => {
      const rule = { sheet, text, users: [] }
      if (index >= imported.length && !isImported) return rule
      repeats.set(text, (repeats.get(text) ?? 0) + 1)
      const id = `${repeats.get(text)} ${text}`
      if (!shared.has(id)) shared.set(id, rule)
      return shared.get(id) as Rule
    })
  }

  let order: Rule[] = []
  for (const [user, used] of uses.entries()) {
    for (const sheet of used) if (!rules.has(sheet)) rules.set(sheet, rulesOf(sheet))
    const sequence = [...new Set(used.flatMap((sheet) => rules.get(sheet) ?? []))]
    for (const rule of sequence) rule.users.push(user)
    if (sequence.length > 0) order = merge(order, sequence)
  }

  const parts: Part[] = []
  for (const { sheet, text, users } of order) {
    const last = parts.at(-1)
    if (last?.sheet === sheet && last.users.join() === users.join()) last.css += `\n${text}`
    else parts.push({ sheet, css: text, users })
  }
  return parts
}
