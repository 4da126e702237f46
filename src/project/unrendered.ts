/** Tags that were probably meant as components, and are not rendered. */

import { exportNameOf } from '../compile/components/keys.js'
import { shortPath } from '../compile/diagnostics.js'
import type { Registry } from '../render/engine/registry.js'
import type { Page, Warn } from '../render/page.js'
import { collectedTags } from '../render/slots/collect.js'
import { readAttributes } from '../scan/html/attributes.js'
import { FOREIGN_NAMES, HTML_NAMES } from '../scan/html/names.js'
import { readTags } from '../scan/html/outline.js'
import { isValidKey } from '../scan/keys.js'
import { markupOf } from '../scan/scanner.js'
import { TRIGGERS } from '../shared/record.js'
import { isOneTypoApart } from '../shared/typos.js'

export type Remark = Parameters<Warn>

const NOT_NATIVE = new RegExp(
  `<(?!(?:${[...HTML_NAMES, ...FOREIGN_NAMES].join('|')})[\\s/>])([a-z][^\\t-\\r /<>]*)`,
  'gi',
)
const CODE = /^(?:code|pre|kbd|samp|tt|var|script|style|textarea|title|xmp|svg)$/

/** Matches an escaped tag's name, and what follows it if that is an attribute or a slash. */
const ESCAPED_TAG =
  /&lt;(?<!\w&lt;)([a-zA-Z][^\s/<>&]*)(?=(\s*\/(?:>|&gt;)|\s+(?:[\w:-]+=|client:))|[\s/>]|&gt;)/g

/** A key that could be an ordinary word counts only with an attribute or a slash. */
const escapedKeysIn = (text: string, { components }: Registry): RegExpExecArray[] =>
  [...text.matchAll(ESCAPED_TAG)].filter(
    ([, name, following]) =>
      components.has(name) && !HTML_NAMES.has(name) && (following || name.includes('-')),
  )

const nearKeys = new WeakMap<Registry, Map<string, string | undefined>>()

/** The key that a name in lower case is one typo from. Pages repeat their names, so each is looked for once. */
function nearKey(name: string, registry: Registry): string | undefined {
  const known = nearKeys.get(registry) ?? new Map()
  nearKeys.set(registry, known)
  if (!known.has(name)) {
    const near = [...registry.components.keys(), ...collectedTags(registry)].filter((key) =>
      isOneTypoApart(name, key.toLowerCase()),
    )
    // A name that differs in case alone has been through a minifier, which the dashed key survives.
    known.set(name, near.find((key) => key.toLowerCase() !== name) ?? near[0])
  }
  return known.get(name)
}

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

/** By name in the text, what to say of a tag that is named like an unregistered export, or is one typo from a key. */
function adviceByName(
  page: Page,
  text: string,
  otherExports: ReadonlyMap<string, string>,
): Map<string, string> {
  const { registry } = page
  const advice = new Map<string, string>()
  const collected = collectedTags(registry)
  for (const name of new Set(Array.from(text.matchAll(NOT_NATIVE), (match) => match[1]))) {
    const lower = page.decode(name).toLowerCase()
    if (registry.keys.match(name) || collected.has(lower) || !isValidKey(lower)) continue
    const exported = otherExports.has(name) ? name : name.includes('-') && exportNameOf(`${lower}.tsx`)
    if (exported && otherExports.has(exported)) {
      const file = shortPath(otherExports.get(exported) as string)
      advice.set(
        name,
        `is not a component, but ${file} exports ${exported}. To register all of its exports, list that file in components (--components), after the folder.`,
      )
      continue
    }
    const meant = nearKey(lower, registry)
    if (meant) advice.set(name, `is not a component. Did you mean <${meant}>?`)
  }
  return advice
}

/** Call this once the page is rendered. */
export function findUnrendered(
  page: Page,
  text: string,
  otherExports: ReadonlyMap<string, string>,
): Remark[] {
  const { registry, triggers, options } = page
  const advice = adviceByName(page, text, otherExports)
  const escaped = options.format === 'html' ? escapedKeysIn(text, registry) : []
  if (advice.size === 0 && escaped.length === 0 && text.split('client:').length - 1 <= triggers) return []

  // Only the tokenizer knows which matches are real tags or text, and which are in a comment or in code.
  const markup = markupOf(text, page.scanningInput)
  const diagnostics: Remark[] = []
  let code = 0
  let from = 0
  let next = 0
  const readText = (to: number): void => {
    for (; escaped[next]?.index < to; next++) {
      const { index, 1: key } = escaped[next]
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
      advice.get(name) ??
      (trigger &&
        `has ${trigger}, but is not a component. Add a file for it to the components, or put ${trigger} on a component's tag.`)
    if (problem) diagnostics.push([start, `<${page.decode(name)}> ${problem}`, level])
  }
  readText(text.length)
  return diagnostics
}
