// Markdown to HTML: what GitHub renders, and `:::` callouts.
import MarkdownIt from 'markdown-it'
import container from 'markdown-it-container'
import { full as emoji } from 'markdown-it-emoji'
import footnote from 'markdown-it-footnote'

export const markdown = new MarkdownIt({ html: true, linkify: true })
export const { escapeHtml } = markdown.utils

const KINDS = ['note', 'tip', 'important', 'warning', 'caution']
/** Other tools' names for our kinds. */
const ALIASES = { info: 'note', danger: 'caution' }

/** The start and end tags of a block such as `::: tip Title`. */
function tagsOf(info) {
  const [, name, title] = /^\s*(\S*)\s*(.*)/.exec(info)
  const kind = ALIASES[name] ?? name
  if (kind === 'details')
    return [`<details><summary>${escapeHtml(title || 'Details')}</summary>`, '</details>']
  if (!KINDS.includes(kind)) return ['<div>', '</div>']
  return [`<doc-callout kind="${kind}"${title && ` title="${escapeHtml(title)}"`}>`, '</doc-callout>']
}

const endOf = (tokens, at) => tokens.slice(at + 1).find(({ level }) => level === tokens[at].level)

/** Makes callouts of containers, and of quotes that start with a mark such as `[!NOTE]`. */
function callouts({ tokens }) {
  for (const [at, token] of tokens.entries()) {
    const inline = token.type === 'blockquote_open' && tokens[at + 2]
    const [mark, kind] = RegExp(`^\\[!(${KINDS.join('|')})\\]\\s*`, 'i').exec(inline?.content ?? '') ?? []
    if (mark) inline.content = inline.content.slice(mark.length)
    if (!mark && token.type !== 'container_any_open') continue
    const [start, end] = tagsOf(kind?.toLowerCase() ?? token.info)
    Object.assign(endOf(tokens, at), { type: 'html_block', content: end })
    Object.assign(token, { type: 'html_block', content: start })
  }
}

function tasks({ tokens, Token }) {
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
function tables({ tokens }) {
  for (const token of tokens) {
    if (token.type === 'table_open') token.attrSet('tabindex', '0')
    if (/^t[dh]_open$/.test(token.type) && token.attrs)
      token.attrs = [['align', token.attrGet('style').split(':')[1]]]
  }
}

/** A fence's first line may have a title and marked lines: `js title="a.js" {1,3-4}`, or `js [a.js]`. */
function code(tokens, at) {
  const { info, content } = tokens[at]
  const attributes = Object.entries({
    lang: /^\s*([\w#+-]+)(?![\w=])/.exec(info)?.[1],
    title: /title=(["'])(.*?)\1|\[(.+)\]/.exec(info)?.findLast(Boolean),
    marked: /\{([\d,\s-]+)\}/.exec(info)?.[1],
  }).map(([name, value]) => (value ? ` ${name}="${escapeHtml(value)}"` : ''))
  return `<doc-code${attributes.join('')}>${escapeHtml(content)}</doc-code>\n`
}

markdown.use(footnote)
markdown.use(emoji, { shortcuts: {} })
markdown.use(container, 'any', { validate: (info) => info.trim() !== '' })
markdown.core.ruler.after('block', 'callouts', callouts)
markdown.core.ruler.push('tasks', tasks)
markdown.core.ruler.push('tables', tables)
markdown.renderer.rules.fence = markdown.renderer.rules.code_block = code
// As on GitHub, www.example.com is a link, and README.md is none.
markdown.linkify.set({ fuzzyLink: false }).add('www.', {
  validate: (text, at) =>
    /^[\w-]+(?:\.[\w-]+)+(?:\/[^\s<]*[^\s<.,:;!?)])?/.exec(text.slice(at))?.[0].length ?? 0,
  normalize: (match) => Object.assign(match, { url: `http://${match.url}` }),
})

/** The lines of `text` on which a link to `href` stands, counted from 1. */
export function linesOfLink(text, href) {
  const holds = (token) =>
    token.type.startsWith('html')
      ? token.content.includes(href)
      : token.attrs?.some(([name, value]) => /^(?:href|src)$/.test(name) && value === href)
  const lines = []
  let line = 1
  for (const block of markdown.parse(text, {})) {
    line = block.map ? block.map[0] + 1 : line
    for (const token of block.children ?? [block]) {
      if (holds(token)) lines.push(line + token.content.split(href)[0].split('\n').length - 1)
      if (token.type.endsWith('break')) line++
    }
  }
  return lines
}
