/** The warnings that need an element's rendered output. Only a page with `warn` gets them. */
import { readTags } from '../scan/html/outline.js'
import type { PageInstance } from './page-instance.js'
import { closesParagraph, endsInParagraph } from './paragraphs.js'

const PREFORMATTED = /<(?:pre|code|textarea|script|style|template(?! data-island))[\s>]|white-space/i
const OPENING = /^(?:\s|<!--(?:(?!-->).)*-->)*<(html|!doctype)[\s>]/is
/** Matches a fence, a heading or a list at the start or after a blank line, and emphasis or a link anywhere. */
const MARKDOWN =
  /(?:^|\n[ \t]*\r?\n)\s*(?:```|~~~|#{1,6} \S|(?:[-*]|1\.) \S[^\n]*\n\s*(?:[-*]|2\.) )|\*\*\w[^*\n]*\*\*|\]\((?:https?:|[./#])/

function hasMarkdown(content: string, instance: PageInstance): boolean {
  if (!/\n[ \t]*\r?\n/.test(content) || !MARKDOWN.test(content)) return false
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
  return MARKDOWN.test(bare + (depth === 0 ? content.slice(from) : ''))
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

/** `own` is what the component wrote, and `html` is the same with its slots filled. */
export function reportFindings(instance: PageInstance, own: string, html: string): void {
  const { key, element, text, rendering, slots } = instance
  if (rendering.options.format !== 'html' || 'owner' in text.origin) return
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
    closesParagraph(html) &&
    endsInParagraph((text.before ?? '') + page.slice(0, element.start))
  ) {
    instance.warn(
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
  if (showsContent && hasMarkdown(content, instance) && !PREFORMATTED.test(own)) {
    instance.warn(
      'holds Markdown that was not converted. For kramdown (Jekyll), write markdown="block" on the tag that holds it; markdown="1" works on native tags only. For others, put a blank line after the start tag.',
    )
  }
}
