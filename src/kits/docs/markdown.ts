/** Markdown to HTML: what GitHub renders, and the containers and heading ids of VitePress and Docusaurus. */

import createMarkdown, { type MarkdownIt, type StateCore, type Token } from 'markdown-it'
import container from 'markdown-it-container'
import { full as emoji } from 'markdown-it-emoji'
import footnote from 'markdown-it-footnote'
import { escapeHtml } from './components/_escape.js'

const KINDS = ['note', 'tip', 'important', 'warning', 'caution']
const ALERT = new RegExp(`^\\[!(${KINDS.join('|')})\\]\\s*`, 'i')
/** Other tools' names for our kinds. */
const ALIASES = new Map([
  ['info', 'note'],
  ['danger', 'caution'],
])
export const CONTAINERS = [...KINDS, ...ALIASES.keys(), 'details', 'code-group', 'raw', 'v-pre']

/** The name and the title of a container such as `::: tip Title` or `:::tip[Title]`. */
export function readContainer(info: string): { name: string; title: string } {
  const [, name, bracketed, rest] = /^\s*([\w-]*)\s*(?:\[(.*)\](?:\{.*\})?\s*$|(.*))/.exec(info) as string[]
  return { name: name.toLowerCase(), title: (bracketed ?? rest).trim() }
}

/** A fence's first line may have a title and marked lines: `js title="a.js" {1,3-4}`, or `js [a.js]`. */
const readFence = (info: string) => ({
  lang: /^\s*([\w#+-]+)(?![\w=])/.exec(info)?.[1],
  title: /title=(["'])(.*?)\1|\[(.+)\]/.exec(info)?.findLast(Boolean),
  marked: /\{([\d,\s-]+)\}/.exec(info)?.[1],
})

const attributesOf = (values: Record<string, string | undefined>): string =>
  Object.entries(values)
    .map(([name, value]) => (value ? ` ${name}="${escapeHtml(value)}"` : ''))
    .join('')

/** The start and end tags of a container. */
function tagsOf(info: string, markdown: MarkdownIt): [string, string] {
  const { name, title } = readContainer(info)
  const shown = title ? markdown.renderInline(title) : name.replace(/^./, (first) => first.toUpperCase())
  const kind = ALIASES.get(name) ?? name
  if (kind === 'details') return [`<details><summary>${shown}</summary>`, '</details>']
  if (kind === 'code-group') return ['<doc-tabs>', '</doc-tabs>']
  if (!KINDS.includes(kind)) return [`<div>${title && `<b>${shown}</b>`}`, '</div>']
  if (shown.includes('<'))
    return [`<doc-callout kind="${kind}"><template slot="title">${shown}</template>`, '</doc-callout>']
  return [`<doc-callout kind="${kind}" title="${shown}">`, '</doc-callout>']
}

/** Makes callouts of containers, and of quotes that start with a mark such as `[!NOTE]`. */
function callouts({ tokens, md }: StateCore): void {
  for (const [at, token] of tokens.entries()) {
    const inline = token.type === 'blockquote_open' ? tokens[at + 2] : undefined
    const [mark, kind] = ALERT.exec(inline?.content ?? '') ?? []
    if (inline && mark) inline.content = inline.content.slice(mark.length)
    else if (token.type !== 'container_any_open') continue
    const [start, end] = tagsOf(kind ?? token.info, md)
    let last = at + 1
    for (; tokens[last].level > token.level; last++)
      if (start === '<doc-tabs>' && tokens[last].type === 'fence') tokens[last].meta = { isTab: true }
    Object.assign(tokens[last], { type: 'html_block', content: end })
    Object.assign(token, { type: 'html_block', content: start })
  }
}

/** `## Title {#id}` gives a heading its id. */
function headingIds({ tokens }: StateCore): void {
  for (const [at, token] of tokens.entries()) {
    const inline = tokens[at + 1]
    const found =
      token.type === 'heading_open' && /\\?\{(?:\/\* *)?#([^\s{}]+)(?: *\*\/)?\}$/.exec(inline.content)
    if (!found) continue
    token.attrSet('id', found[1])
    inline.content = inline.content.slice(0, found.index).trimEnd()
  }
}

function tasks({ tokens, Token }: StateCore): void {
  for (const [at, { content, children }] of tokens.entries()) {
    const [mark, state] = (tokens[at - 2]?.type === 'list_item_open' && /^\[([ x])\] /i.exec(content)) || []
    if (!mark || !children?.[0].content.startsWith(mark)) continue
    const box = new Token('html_inline', '', 0)
    box.content = `<input type="checkbox" disabled ${state === ' ' ? 'aria-label="To do"' : 'aria-label="Done" checked'}> `
    children[0].content = children[0].content.slice(mark.length)
    children.unshift(box)
  }
}

/** A wide table scrolls, also by keyboard. A strict Content-Security-Policy allows `align`, but no `style`. */
function tables({ tokens }: StateCore): void {
  for (const [at, token] of tokens.entries()) {
    if (token.type === 'table_open') token.attrSet('tabindex', '0')
    if (!/^t[dh]_open$/.test(token.type)) continue
    if (token.attrs) token.attrs = [['align', `${token.attrGet('style')}`.split(':')[1]]]
    // Text without spaces may break anywhere, so its column would shrink to one character.
    if (/[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Hang}]/u.test(tokens[at + 1].content))
      token.attrSet('class', tokens[at + 1].content.length > 10 ? 'wide' : 'unbroken')
  }
}

function code(tokens: Token[], at: number): string {
  const { info, content, meta } = tokens[at]
  const fence = readFence(info)
  const attributes = attributesOf({ ...fence, title: meta ? undefined : fence.title })
  const html = `<doc-code${attributes}><code>${escapeHtml(content)}</code></doc-code>\n`
  return meta
    ? `<doc-tab${attributesOf({ label: fence.title ?? fence.lang ?? 'Code' })}>${html}</doc-tab>`
    : html
}

export function makeMarkdown(): MarkdownIt {
  const markdown = createMarkdown({ html: true, linkify: true })
  markdown.use(footnote)
  markdown.use(emoji, { shortcuts: {} })
  markdown.use(container, 'any', { validate: (info: string) => info.trim() !== '' })
  markdown.core.ruler.after('block', 'callouts', callouts)
  markdown.core.ruler.after('block', 'heading ids', headingIds)
  markdown.core.ruler.push('tasks', tasks)
  markdown.core.ruler.push('tables', tables)
  const { rules } = markdown.renderer
  rules.fence = rules.code_block = code
  // GitHub makes a heading's id of an emoji's name.
  rules.emoji = (tokens, at) => `<span data-emoji="${tokens[at].markup}">${tokens[at].content}</span>`
  // As on GitHub, www.example.com is a link, and README.md is none.
  markdown.linkify.set({ fuzzyLink: false }).add('www.', {
    validate: (text: string, at: number) =>
      /^[\w-]+(?:\.[\w-]+)+(?:\/[^\s<]*[^\s<.,:;!?)])?/.exec(text.slice(at))?.[0].length ?? 0,
    normalize: (match: { url: string }) => void Object.assign(match, { url: `http://${match.url}` }),
  })
  return markdown
}
