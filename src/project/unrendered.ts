/** Tags that were probably meant as components, and are not rendered. */

import type { CompiledComponents } from '../compile/components/components.js'
import { exportNameOf } from '../compile/components/keys.js'
import { shortPath } from '../compile/diagnostics.js'
import type { Registry } from '../render/engine/registry.js'
import type { Page, Warn } from '../render/page.js'
import { collectedTags } from '../render/slots/collect.js'
import { readAttributes } from '../scan/html/attributes.js'
import { FOREIGN_NAMES, HTML_NAMES } from '../scan/html/names.js'
import { readTags } from '../scan/html/outline.js'
import { anyOf, isValidKey } from '../scan/keys.js'
import { markupOf } from '../scan/scanner.js'
import { TRIGGERS } from '../shared/record.js'
import { isOneTypoApart } from '../shared/typos.js'

export type Remark = Parameters<Warn>

const CODE = /^(?:code|pre|kbd|samp|tt|var|script|style|textarea|title|xmp|svg)$/

/** What one search of a page looks for, and what is known of the names that it has found. */
interface Search {
  /** Captures the name of a tag that may be a mistyped key, or else an escaped key. Otherwise it matches `client:`. */
  suspects: RegExp
  /** By tag name. Pages repeat their names, so each is looked up once. */
  advice: Map<string, string | undefined>
}

const searches = new WeakMap<Registry, Search>()

function searchFor({ registry, compiled }: CompiledComponents): Search {
  const known = searches.get(registry)
  if (known) return known

  const keys = [...registry.components.keys(), ...collectedTags(registry)]
  // A shorter name is more than one typo from any key. That rules out most tags at their second letter.
  const shortest = [...keys, ...compiled.otherExports.keys()].reduce(
    (least, { length }) => Math.min(least, length - 1),
    8,
  )
  const natives = [...HTML_NAMES, ...FOREIGN_NAMES].filter(({ length }) => length >= shortest)
  const tag = `<(?=[^\\t-\\r /<>]{${shortest}})(?!${anyOf(natives)}[\\s/>])([a-z][^\\t-\\r /<>]*)`
  const escaped = `&lt;(?<!\\w&lt;)([a-z][^\\s/<>&]{${shortest},})(?=[\\s/>]|&gt;)`
  const search = { suspects: new RegExp(`${tag}|${escaped}|client:`, 'gi'), advice: new Map() }
  searches.set(registry, search)
  return search
}

/** A key that could be an ordinary word counts only with an attribute or a slash after it. */
const isEscapedKey = (name: string, following: string, { components }: Registry): boolean =>
  components.has(name) &&
  !HTML_NAMES.has(name) &&
  (name.includes('-') || /^(?:\s*\/(?:>|&gt;)|\s+(?:[\w:-]+=|client:))/.test(following))

function escapedAdvice(key: string, rest: string): string {
  const written = rest.split(/&gt;|>/, 1)[0]
  const name = /\s:([\w-]+)/.exec(written)?.[1]
  const advice = name
    ? `Write bind:${name} for :${name}, since kramdown and pandoc take no attribute that starts with a colon.`
    : /=\{/.test(written)
      ? 'Write its values in quotes, such as start="3", and not in braces.'
      : 'Have the converter allow raw HTML, and check the quotes in the tag. If it is meant as text, put it in code.'
  return `<${key}> has been escaped, and shows as text. ${advice}`
}

/** What to say of a tag that is named like an unregistered export, or is one typo from a key. */
function adviceFor(
  name: string,
  { registry, compiled: { otherExports } }: CompiledComponents,
): string | undefined {
  const lower = name.toLowerCase()
  const collected = collectedTags(registry)
  if (registry.keys.match(name) || collected.has(lower) || !isValidKey(lower)) return undefined

  const exported = name.includes('-') ? exportNameOf(`${lower}.tsx`) : name
  const file = otherExports.get(exported)
  if (file)
    return `is not a component, but ${shortPath(file)} exports ${exported}. To register all of its exports, list that file in components (--components), after the folder.`

  const near = [...registry.components.keys(), ...collected].filter((key) =>
    isOneTypoApart(lower, key.toLowerCase()),
  )
  // A name that differs in case alone has been through a minifier, which the dashed key survives.
  const meant = near.find((key) => key.toLowerCase() !== lower) ?? near[0]
  return meant && `is not a component. Did you mean <${meant}>?`
}

/** Call this once the page is rendered. */
export function findUnrendered(page: Page, text: string, components: CompiledComponents): Remark[] {
  const { registry } = components
  const { suspects, advice } = searchFor(components)
  const escaped: { index: number; key: string }[] = []
  let hasAdvice = false
  let triggers = 0
  for (const { 0: found, 1: written, 2: key, index } of text.matchAll(suspects)) {
    const name = written && page.decode(written)
    if (name && !advice.has(name)) advice.set(name, adviceFor(name, components))
    if (name) hasAdvice ||= Boolean(advice.get(name))
    else if (!key) triggers++
    else if (
      page.options.format === 'html' &&
      isEscapedKey(key, text.substr(index + found.length, 200), registry)
    )
      escaped.push({ index, key })
  }
  if (!hasAdvice && escaped.length === 0 && triggers <= page.triggers) return []

  // Only the tokenizer knows which matches are real tags or text, and which are in a comment or in code.
  const markup = markupOf(text, page.scanningInput)
  const diagnostics: Remark[] = []
  let code = 0
  let from = 0
  let next = 0
  const readText = (to: number): void => {
    for (; escaped[next]?.index < to; next++) {
      const { index, key } = escaped[next]
      const before = text.slice(from, index)
      if (index < from || code > 0 || before.lastIndexOf('<!--') > before.lastIndexOf('-->')) continue
      diagnostics.push([index, escapedAdvice(key, text.slice(index, index + 500))])
    }
  }
  for (const { name, key, start, end, closing, selfClosing } of readTags(markup, registry.keys)) {
    readText(start)
    from = end
    if (CODE.test(name.toLowerCase()) && !selfClosing) code = Math.max(0, code + (closing ? -1 : 1))
    if (closing || key) continue
    const attributes = markup.slice(start + 1 + name.length, end)
    const trigger =
      attributes.includes('client:') &&
      readAttributes(attributes).find(([each]) => each.startsWith('client:'))?.[0]
    // An author who has written one of our triggers surely meant a component.
    const level = { isFailure: TRIGGERS.some((each) => trigger === `client:${each}`) }
    const problem =
      advice.get(page.decode(name)) ??
      (trigger &&
        `has ${trigger}, but is not a component. Add a file for it to the components, or put ${trigger} on a component's tag.`)
    if (problem) diagnostics.push([start, `<${page.decode(name)}> ${problem}`, level])
  }
  readText(text.length)
  return diagnostics
}
