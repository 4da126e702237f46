/**
 * Puts the rules of all components' stylesheets in one order, with what several of them import only once. Each
 * page then links the parts that its components need, so a rule wins or loses alike on every page.
 */

/** A compiled stylesheet, as the texts of its top-level rules. */
export interface Stylesheet {
  /** The rules that came from `@import`, and the stylesheet's own. */
  imported: string[]
  own: string[]
}

/** A stretch of one stylesheet that the same components need. */
export interface Part {
  sheet: string
  css: string
  /** The components that need the part, as indexes into `uses`. */
  users: number[]
}

interface Rule {
  sheet: string
  text: string
  users: number[]
}

/** Adds the rules that have no user yet to `order`, keeping the sequence's own order as far as `order` allows. */
function merge(order: Rule[], sequence: Rule[]): void {
  let fresh: Rule[] = []
  /** No later rule of the sequence goes before this place. */
  let floor = 0
  const insertAt = (place: number): void => {
    if (fresh.length === 0) return
    for (const rule of [...fresh, ...order.splice(place)]) order.push(rule)
  }
  for (const rule of sequence) {
    if (rule.users.length === 0) {
      fresh.push(rule)
      continue
    }
    const place = order.indexOf(rule, floor)
    insertAt(Math.max(place, floor))
    floor = Math.max(place + 1, floor) + fresh.length
    fresh = []
  }
  insertAt(order.length)
}

/** `uses` has each component's stylesheets, in the order in which it imports them. */
export function divideStyles(sheets: Map<string, Stylesheet>, uses: string[][]): Part[] {
  const joined = (texts: string[]): string => `\0${texts.join('\0')}\0`
  const imports = [...new Set([...sheets.values()].map(({ imported }) => joined(imported)))]
  const importedTexts = new Set([...sheets.values()].flatMap(({ imported }) => imported))
  const shared = new Map<string, Rule>()
  const rules = new Map<string, Rule[]>()

  const rulesOf = (sheet: string): Rule[] => {
    const { imported, own } = sheets.get(sheet) ?? { imported: [], own: [] }
    // A rule that an author repeats is meant to count twice, so only imported rules are merged by their text.
    const isImported =
      own.every((text) => importedTexts.has(text)) && imports.some((text) => text.includes(joined(own)))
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

  const order: Rule[] = []
  for (const [user, used] of uses.entries()) {
    for (const sheet of used) if (!rules.has(sheet)) rules.set(sheet, rulesOf(sheet))
    const sequence = [...new Set(used.flatMap((sheet) => rules.get(sheet) ?? []))]
    merge(order, sequence)
    for (const rule of sequence) rule.users.push(user)
  }

  const parts: Part[] = []
  for (const { sheet, text, users } of order) {
    const last = parts.at(-1)
    if (last?.sheet === sheet && last.users.join() === users.join()) last.css += `\n${text}`
    else parts.push({ sheet, css: text, users })
  }
  return parts
}
