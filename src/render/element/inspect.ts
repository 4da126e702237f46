/** The warnings and hints about an element and its output. Only a page with `warn` gets them. */

import { isNative } from '../../scan/html/names.js'
import { readTags, tagAttribute } from '../../scan/html/outline.js'
import { withoutComments } from '../../scan/html/text.js'
import { parseMarkdown } from '../../scan/markdown/parse.js'
import { markupOf } from '../../scan/scanner.js'
import type { Props } from '../../shared/match-props.js'
import { Problem } from '../engine/errors.js'
import { isInertAt } from '../engine/inert-tags.js'
import type { Schema } from '../engine/schema.js'
import { readProps, startTagOf, warnerFor } from '../props/props.js'
import { checkNames, propFor, type Warn } from '../props/typed-props.js'
import { collectedTags } from '../slots/collect.js'
import type { PageInstance } from './page-instance.js'
import { closesParagraph, endsInParagraph } from './paragraphs.js'

const PREFORMATTED = /<(?:pre|code|textarea|script|style|template(?! island | data-island))[\s>]|white-space/i
const OPENING = /^(?:\s|<!--(?:(?!-->).)*-->)*<(html|!doctype)[\s>]/is
/** Matches a fence, a heading or a list at the start or after a blank line, and emphasis or a link anywhere. */
const MARKDOWN =
  /(?:^|\n[ \t]*\r?\n)\s*(?:```|~~~|#{1,6} \S|(?:[-*]|1\.) \S[^\n]*\n\s*(?:[-*]|2\.) )|\*\*\w[^*\n]*\*\*|\]\((?:https?:|[./#])/
const FENCE = /^[ \t]*(?:```|~~~)/m

function hasInBareText(pattern: RegExp, content: string, instance: PageInstance): boolean {
  if (!pattern.test(content)) return false
  // Only bare text counts: text in a native element was meant as HTML, and a nested component is checked on its own.
  let depth = 0
  let from = 0
  let bare = ''
  for (const { name, key, start, end, closing, selfClosing } of readTags(
    content,
    instance.rendering.registry.keys,
  )) {
    if (depth === 0) bare += content.slice(from, start)
    if (!selfClosing && (key || !/-|^(?:br|hr|img|input)$/.test(name))) depth += closing ? -1 : 1
    from = end
  }
  return pattern.test(bare + (depth === 0 ? content.slice(from) : ''))
}

/** A list or a quote that starts in the content and does not end there. */
function openBlockIn(content: string): string | undefined {
  if (!/<(?:li|blockquote)[\s>]/i.test(content)) return undefined
  const open: string[] = []
  for (const { name, closing } of readTags(content)) {
    if (!/^(?:ul|ol|blockquote)$/i.test(name)) continue
    if (closing) open.pop()
    else open.push(name)
  }
  return open[0]
}

/** A file that is named like one of HTML's elements replaces them all. */
const renamingAdvice = (key: string): string =>
  `Its file replaces every <${key}> element. If that is not meant, name it ${key[0].toUpperCase()}${key.slice(1)}.tsx.`

function warnOfLostContent(instance: PageInstance): void {
  const { key, slots, rendering, readsContent } = instance
  const schema = rendering.registry.schemas?.get(key)
  // A component that takes any prop may hide its content on purpose, unless it has taken over a native element.
  if (!schema || (schema.open && !isNative(key)) || readsContent) return
  const lost = slots.find(
    (slot) =>
      slot.item === undefined &&
      !(propFor(schema, slot.name) || instance.shows(slot)) &&
      slot.ranges.some(({ from, to }) => withoutComments(instance.slice(from, to)).trim()),
  )
  if (!lost) return
  const advice = isNative(key)
    ? renamingAdvice(key)
    : lost.name === 'children'
      ? `Have the component show children. Or if a converter has taken <${key} /> for a start tag, write <${key}></${key}>.`
      : 'Have the component show that prop, or correct the slot attribute.'
  instance.warn(`takes no ${lost.name}, so that content is left out. ${advice}`)
}

const hintAtMarkdown = (instance: PageInstance): void =>
  instance.hint(
    'markdown',
    `holds what looks like Markdown, which will show as it is typed. Put a blank line after the start tag and before </${instance.key}>, and do not indent the lines between.`,
  )

/** In a Markdown page, content is left as it is typed if it lies in an HTML block, both in the source and in the output. */
function hintAtRawMarkdown(instance: PageInstance, own: string, html: string): void {
  const { element, text, slots, rendering } = instance
  const raw = text.source.markup.slice(element.contentStart, element.contentEnd)
  const hasMarkdown = (markup: string): boolean => MARKDOWN.test(markup) || FENCE.test(markup)
  const isShown = slots.some(({ uses }) => uses > 0) && !PREFORMATTED.test(own)
  const isRaw = [MARKDOWN, FENCE].some((pattern) => hasInBareText(pattern, raw, instance))
  if (isShown && isRaw && hasMarkdown(markupOf(html, rendering.scanning))) hintAtMarkdown(instance)
}

/**
 * Hints at a registered tag that is indented after a blank line, which Markdown takes for code. Returns whether it
 * found one.
 */
function hintAtIndentedTag(instance: PageInstance): boolean {
  const { element, rendering } = instance
  const text = instance.slice(element.start, element.contentEnd)
  const { keys } = rendering.registry
  const roles = /\n[ \t]*\r?\n[ \t]+</.test(text) ? parseMarkdown(text).roles : []
  const name = roles
    .filter(({ kind }, at) => kind === 'code' && roles[at - 1]?.kind !== 'code')
    .map(({ contentStart }) => /^<([^\s/>]+)/.exec(text.slice(contentStart, contentStart + 200))?.[1] ?? '')
    .find((each) => keys.match(each) || collectedTags(rendering.registry).has(each.toLowerCase()))
  if (name)
    instance.hint(
      'indent',
      `holds <${name}> with an indent of four spaces after a blank line, which Markdown takes for code. If it is meant as a tag, take the indent away.`,
    )
  return name !== undefined
}

/** Checks the names of an element's attributes and slots. */
function checkTag(instance: PageInstance, schema: Schema, props: Props, warn: Warn): void {
  const { key, text, slots, collected } = instance
  checkNames(schema, props, [...slots.map(({ name }) => name), ...Object.keys(collected ?? {})], warn)
  const lost =
    isNative(key) &&
    !schema.open &&
    Object.keys(props).find((name) => name !== 'slot' && !propFor(schema, name))
  if (lost && !('owner' in text.origin))
    instance.warn(`takes no ${lost}, so that attribute is left out. ${renamingAdvice(key)}`)
}

/** Reads an instance's props, and warns of mistakes in them. */
export function checkedProps(instance: PageInstance): Props {
  const tag = startTagOf(instance)
  const warn = warnerFor(instance, tag)
  const props = readProps(instance, tag, warn)
  if (warn && tag.schema) checkTag(instance, tag.schema, props, warn)
  instance.hasProps = true
  return props
}

/** The browser renders an island's output again, and has no components for the tags in it. */
function warnOfTagsInIsland(instance: PageInstance, own: string): void {
  const { keys } = instance.rendering.registry
  const tags = keys.mayOccurIn(own) ? readTags(own, keys) : []
  const found = tags.find(
    ({ key, name, start, closing }) =>
      key && !closing && key !== instance.key && !isNative(key) && !isInertAt(own, start + 1 + name.length),
  )
  if (found)
    instance.warn(
      `is an island, so <${found.key}> in its output is not rendered. Import that component and use it in the JSX, or pass the tag as a child.`,
    )
}

/** `new URL('./a.png', import.meta.url)` gives a `file:` URL on the server, which leads nowhere for a visitor. */
function findMachinePath(instance: PageInstance, output: string): void {
  const { machinePaths } = instance.rendering.registry
  if (!machinePaths || output.search(machinePaths) < 0) return

  // A path that the page's author wrote is meant. The set spares a search of the page for each of those.
  const page = `${instance.text.source.text}\n${instance.finishedPage?.text ?? ''}`
  const inPage = new Set(page.match(machinePaths))
  const isNew = ([path]: string[]): boolean => !inPage.has(path) && !page.includes(path)
  const found = [...output.matchAll(machinePaths)]
  const [path, projectUrl] = found.filter(([, url]) => url).find(isNew) ?? found.find(isNew) ?? []
  if (!path) return

  const problem = `wrote ${path}, which is a path of this machine. For a file's URL, import it: import url from './file.png'.`
  if (projectUrl) instance.refuse(problem)
  else instance.warn(problem)
}

/** Browsers download a `data:` URL of any other type. */
const SHOWN_DATA = /^data:(?:text\/(?!csv)|image\/|video\/|audio\/|application\/(?:pdf|json|xml))/

/** Where nothing is written, `emit` gives a `data:` URL, and browsers refuse to go to one. Throws for such a link. */
export function checkDataLinks({ key }: PageInstance, own: string): void {
  for (const tag of readTags(own)) {
    const read = (name: string): string | undefined => tagAttribute(own, tag, name)
    if (tag.name === 'a' && SHOWN_DATA.test(read('href') ?? '') && read('download') === undefined)
      throw new Problem(
        `<${key}> links to a file that it emits. Here that is a data: URL, which a click does not open. Give the link the attribute download.`,
      )
  }
}

/** `own` is what the component wrote, and `html` is the same with its slots filled. */
export function inspectInstance(instance: PageInstance, own: string, html: string): void {
  const { key, element, text, rendering, slots } = instance
  // An island's record, which holds its props, is added after its component has rendered.
  findMachinePath(instance, instance.isIsland ? html : own)
  if (instance.isIsland) warnOfTagsInIsland(instance, own)
  if ('owner' in text.origin) return
  const isMarkdownPage = rendering.options.format === 'markdown'
  if (!(isMarkdownPage && hintAtIndentedTag(instance))) warnOfLostContent(instance)
  if (isMarkdownPage) return void hintAtRawMarkdown(instance, own, html)
  const page = text.source.text
  const opening = instance.parent ? undefined : OPENING.exec(html.slice(0, 1024))?.[1].toLowerCase()
  rendering.hasDoctype ||= opening === '!doctype'
  if (opening && !rendering.hasDoctype)
    instance.warn(
      "renders <html>, but the page has no doctype, so browsers show it in quirks mode. Start the page with <!doctype html>, or the component's output with raw('<!doctype html>').",
    )
  if (
    instance.isIsland &&
    !instance.isUnwrapped &&
    endsInParagraph(text.before ?? page.slice(0, element.start)) &&
    closesParagraph(html)
  ) {
    instance.refuse(
      'renders a block inside a paragraph, which a browser will break up. Put the tag on a line of its own, with a blank line before and after it.',
    )
  }
  if (slots.length === 0) return
  const content = page.slice(element.contentStart, element.contentEnd)
  const block = openBlockIn(content)
  if (block)
    instance.warn(
      `ends inside a <${block}> that starts in it. In Markdown, put a blank line before </${key}>.`,
    )
  const showsContent = instance.inlined || slots.some(({ uses }) => uses > 0)
  if (!showsContent) return
  const isMarkdown = hasInBareText(MARKDOWN, content, instance)
  if (!(isMarkdown || hasInBareText(FENCE, content, instance)) || PREFORMATTED.test(own)) return
  if (isMarkdown && /\n[ \t]*\r?\n/.test(content))
    instance.warn(
      'holds Markdown that was not converted. For kramdown (Jekyll), write markdown="block" on the tag that holds it; markdown="1" works on native tags only. For others, put a blank line after the start tag.',
    )
  else hintAtMarkdown(instance)
}
