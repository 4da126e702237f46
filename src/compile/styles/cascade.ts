/**
 * Puts the rules of all components' stylesheets in one order, with what several of them import only once. Each
 * page then links the parts that its components need, so a rule wins or loses alike on every page.
 */

/** A top-level rule of a compiled stylesheet. */
export interface CompiledRule {
  text: string
  /** The file that the rule was written in, if a source map tells. */
  file?: string | undefined
}

export interface Stylesheet {
  /** The rules that came from `@import`, and the stylesheet's own. */
  imported: CompiledRule[]
  own: CompiledRule[]
}

/** Neighbouring rules that the same components need. */
export interface Part {
  /** The stylesheet of the first rule. */
  sheet: string
  rules: string[]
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

/** A browser drops an `@import` that follows a rule. Statements that order layers may stand before one, and keep their place. */
export function withImportsFirst(rules: string[]): string[] {
  const last = rules.findLastIndex((text) => /^@import\b/i.test(text))
  const isFirst = (text: string, at: number): boolean =>
    at <= last && /^@(?:import\b|layer[^{]*$)/i.test(text)
  return [...rules.filter(isFirst), ...rules.filter((text, at) => !isFirst(text, at))]
}

/** `uses` has each component's stylesheets, in the order in which it imports them. */
export function divideStyles(sheets: Map<string, Stylesheet>, uses: string[][]): Part[] {
  const shared = new Map<string, Rule>()
  const rules = new Map<string, Rule[]>()

  const rulesOf = (sheet: string): Rule[] => {
    const { imported, own } = sheets.get(sheet) ?? { imported: [], own: [] }
    // A stylesheet's own rule belongs to its file, even if it came from another file's mixin.
    const all = [...imported, ...own.map(({ text }) => ({ text, file: sheet }))]
    const repeats = new Map<string, number>()
    return all.map(({ text, file }) => {
      // A rule that its file repeats is meant to count twice.
      const written = `${file}\0${text}`
      repeats.set(written, (repeats.get(written) ?? 0) + 1)
      const id = `${repeats.get(written)} ${written}`
      if (!shared.has(id)) shared.set(id, { sheet, text, users: [] })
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

  const parts: Omit<Part, 'css'>[] = []
  const namespaced = new Set<unknown>(
    order.filter(({ text }) => text.startsWith('@namespace')).map(({ sheet }) => sheet),
  )
  for (const { sheet, text, users } of order) {
    const last = parts.at(-1)
    // A namespace holds for all of its file.
    const isApart = last?.sheet !== sheet && (namespaced.has(sheet) || namespaced.has(last?.sheet))
    if (last?.users.join() === users.join() && !isApart) last.rules.push(text)
    else parts.push({ sheet, rules: [text], users })
  }
  return parts.map((part) => ({ ...part, css: part.rules.join('\n') }))
}
