import { Tokenizer } from 'htmlparser2'
import { impliedEnds, LEAVES_FOREIGN, VOID } from '../scan/names.js'
import { OpenStack } from '../scan/open-stack.js'
import type { Restore } from './prepare.js'
import { checkDepth } from './rules.js'
import type { MarkupNode, TagNode } from './types.js'

const HOLDS_HTML = /^(?:foreignobject|desc|title|m(?:[inos]|text))$/i
/** A fragment has no place for these tags. */
const DOCUMENT = /^(?:html|head|body)$/
/** The elements that a browser puts between a parent and a child. */
const IMPLIED = new Map([
  ['table tr', ['tbody']],
  ['table td', ['tbody', 'tr']],
  ['table th', ['tbody', 'tr']],
  ['table col', ['colgroup']],
  ...['thead', 'tbody', 'tfoot'].flatMap((parent) =>
    ['td', 'th'].map((cell) => [`${parent} ${cell}`, ['tr']]),
  ),
] as [string, string[]][])

const ignore = (): void => {}

/**
 * Builds the tree that a browser builds from valid HTML. It uses htmlparser2's tokenizer but not its parser,
 * which implies no `tbody` and ends elements elsewhere than a browser does.
 */
export function parse(source: string, restore: Restore): MarkupNode[] {
  const html = source.replace(/\r\n?/g, '\n')
  const roots: MarkupNode[] = []
  const open = new OpenStack<TagNode>()
  const inForeign = (): boolean => Boolean(open.top?.foreign) && !HOLDS_HTML.test(open.nameAt(0) as string)
  let name = ''
  let attribs: TagNode['attribs'] = {}
  let attribute = ''
  let value = ''
  /** A line end at this offset directly follows `<pre>`, and is not content. */
  let skipAt = -1

  const addText = (data: string): void => {
    const siblings = open.top?.children ?? roots
    const last = siblings.at(-1)
    if (last?.type === 'text') last.data += data
    else if (data) siblings.push({ type: 'text', data })
  }

  const addTag = (written: string, attributes: TagNode['attribs'], selfClosing: boolean): void => {
    const lower = written.toLowerCase()
    if (LEAVES_FOREIGN.has(lower)) while (inForeign()) open.pop()
    const foreign = inForeign() || lower === 'svg' || lower === 'math'
    if (!foreign) {
      if (DOCUMENT.test(lower)) return
      for (let count = impliedEnds(lower, open.nameAt); count > 0; count--) open.pop()
      for (const implied of IMPLIED.get(`${open.nameAt(0)} ${lower}`) ?? []) addTag(implied, {}, false)
    }
    const keepsCase = foreign && /[a-z]/.test(written)
    const node = restore({
      type: 'tag',
      name: keepsCase ? written : lower,
      attribs: attributes,
      children: [],
      foreign,
    })
    ;(open.top?.children ?? roots).push(node)
    checkDepth(open.size + 1)
    if (!(foreign ? selfClosing : VOID.has(lower))) open.push(lower, node)
  }

  const endStartTag = (end: number, selfClosing: boolean): void => {
    addTag(name, attribs, selfClosing)
    if (/^(?:pre|textarea)$/i.test(name)) skipAt = end + 1
  }

  const tokenizer = new Tokenizer(
    {},
    {
      isInForeignContext: inForeign,
      onopentagname(start, end) {
        name = html.slice(start, end)
        attribs = {}
      },
      onattribname(start, end) {
        const written = html.slice(start, end)
        attribute = /^svg$/i.test(name) || inForeign() ? written : written.toLowerCase()
        value = ''
      },
      onattribdata(start, end) {
        value += html.slice(start, end)
      },
      onattribentity(code) {
        value += String.fromCodePoint(code)
      },
      onattribend() {
        if (!Object.hasOwn(attribs, attribute)) attribs[attribute] = value
      },
      onopentagend: (end) => endStartTag(end, false),
      onselfclosingtag: (end) => endStartTag(end, true),
      onclosetag(start, end) {
        const lower = html.slice(start, end).toLowerCase()
        // A browser makes an element of a stray `</p>` or `</br>`.
        if (lower === 'br' || (lower === 'p' && !open.has('p'))) addTag(lower, {}, false)
        open.close(lower)
      },
      ontext: (start, end) =>
        addText(html.slice(start === skipAt && html[start] === '\n' ? start + 1 : start, end)),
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
