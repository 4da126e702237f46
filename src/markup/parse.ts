import { QuoteType, Tokenizer } from 'htmlparser2'
import { type Attribute, withoutRepeats } from '../scan/html/attributes.js'
import { impliedEnds, LEAVES_FOREIGN, VOID } from '../scan/html/names.js'
import { OpenStack } from '../scan/html/open-stack.js'
import { checkDepth, isCustom } from './rules.js'
import type { MarkupNode, MarkupOptions, TagNode } from './types.js'

const HOLDS_HTML = /^(?:foreignobject|desc|title|m(?:[inos]|text))$/i
const IN_ROW = { table: ['tbody', 'tr'], thead: ['tr'], tbody: ['tr'], tfoot: ['tr'] }
/** By child and then by parent, the elements that a browser puts between them. */
const IMPLIED = new Map<string, Record<string, string[]>>(
  Object.entries({ tr: { table: ['tbody'] }, col: { table: ['colgroup'] }, td: IN_ROW, th: IN_ROW }).map(
    ([child, parents]) => [child, Object.assign(Object.create(null), parents)],
  ),
)

const ignore = (): void => {}

/**
 * Builds the tree that a browser builds from valid HTML. It uses htmlparser2's tokenizer but not its parser,
 * which implies no `tbody` and ends elements elsewhere than a browser does.
 */
export function parse(source: string, options: MarkupOptions): MarkupNode[] {
  const html = source.replace(/\r\n?/g, '\n')
  const roots: MarkupNode[] = []
  const open = new OpenStack<TagNode>()
  const inForeign = (): boolean => Boolean(open.top?.foreign) && !HOLDS_HTML.test(open.nameAt(0) as string)
  let name = ''
  /** The tag's attributes as written; `true` for a bare one. */
  let written: Attribute[] = []
  let isInTag = false
  let attribute = ''
  let value = ''
  /** A line end at this offset directly follows `<pre>`, and is not content. */
  let skipAt = -1

  const append = (node: MarkupNode): void => {
    const parent = open.top
    // Most elements have one child, and V8 would reserve room for seventeen on `push`.
    if (parent?.children.length === 0) parent.children = [node]
    else (parent?.children ?? roots).push(node)
  }

  const addText = (data: string): void => {
    const last = (open.top?.children ?? roots).at(-1)
    if (last?.type === 'text') last.data += data
    else if (data) append({ type: 'text', data })
  }

  const add = (node: TagNode, lower: string, isEmpty: boolean): void => {
    append(node)
    checkDepth(open.size + 1)
    if (!isEmpty) open.push(lower, node)
  }

  const addNative = (asWritten: string, attributes: Attribute[], selfClosing: boolean): void => {
    const lower = asWritten.toLowerCase()
    if (LEAVES_FOREIGN.has(lower)) while (inForeign()) open.pop()
    const foreign = inForeign() || lower === 'svg' || lower === 'math'
    if (!foreign) {
      if (lower === 'html' || lower === 'head' || lower === 'body') return
      for (let count = impliedEnds(lower, open.nameAt); count > 0; count--) open.pop()
      for (const implied of IMPLIED.get(lower)?.[open.nameAt(0) ?? ''] ?? []) addNative(implied, [], false)
    }
    const attribs: TagNode['attribs'] = {}
    for (const [key, text] of attributes)
      attribs[foreign ? key : key.toLowerCase()] = text === true ? '' : text
    const name = foreign && /[a-z]/.test(asWritten) ? asWritten : lower
    add({ type: 'tag', name, attribs, children: [], foreign }, lower, foreign ? selfClosing : VOID.has(lower))
  }

  const endStartTag = (end: number, selfClosing: boolean): void => {
    isInTag = false
    const attributes = withoutRepeats(written)
    if (isCustom(name, selfClosing, options)) {
      const attribs = Object.fromEntries(attributes)
      const node: TagNode = { type: 'tag', name, attribs, children: [], foreign: inForeign() }
      add(node, name.toLowerCase(), selfClosing || VOID.has(name))
    } else addNative(name, attributes, selfClosing)
    if (open.nameAt(0) === 'pre' || open.nameAt(0) === 'textarea')
      skipAt = open.top?.children[0] ? -1 : end + 1
  }

  const tokenizer = new Tokenizer(
    {},
    {
      isInForeignContext: inForeign,
      onopentagname(start, end) {
        name = html.slice(start, end)
        written = []
        isInTag = true
      },
      onattribname(start, end) {
        attribute = html.slice(start, end)
        value = ''
      },
      onattribdata(start, end) {
        value += html.slice(start, end)
      },
      onattribentity(code) {
        value += String.fromCodePoint(code)
      },
      onattribend: (quote) => written.push([attribute, quote === QuoteType.NoValue || value]),
      onopentagend: (end) => endStartTag(end, false),
      onselfclosingtag: (end) => endStartTag(end, true),
      onclosetag(start, end) {
        const lower = html.slice(start, end).toLowerCase()
        // A browser makes an element of a stray `</p>` or `</br>`.
        if (lower === 'br' || (lower === 'p' && !open.has('p'))) addNative(lower, [], false)
        open.close(lower)
      },
      ontext(start, end) {
        // The tokenizer gives the rest of a start tag that never ends as text. A browser leaves it out.
        if (isInTag || (end === html.length && /^<[a-z]/i.test(html.slice(start - 1, start + 1)))) return
        addText(html.slice(start === skipAt && html[start] === '\n' ? start + 1 : start, end))
      },
      ontextentity: (code) => addText(String.fromCodePoint(code)),
      oncdata: (start, end, tail) => inForeign() && addText(html.slice(start, end - tail)),
      oncomment: ignore,
      ondeclaration: ignore,
      onprocessinginstruction: ignore,
      onend: ignore,
    },
  )
  tokenizer.write(html)
  tokenizer.end()
  return roots
}
