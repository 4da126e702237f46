/** Finds the lines of a page's links, and of other tools' syntax. */
import type { MarkdownIt, Token } from 'markdown-it'
import { CONTAINERS, readContainer } from './markdown.js'

/** What starts a paragraph in another tool's Markdown, and what to write in its place. */
const FOREIGN: [RegExp, string][] = [
  [
    /^(?:!!!|\?\?\?\+?) +\w/,
    'This is a callout of MkDocs, and shows as it is typed. Write ::: note, and end it with :::.',
  ],
  [/^=== +"/, 'This is a tab of MkDocs, and shows as it is typed. Use <doc-tabs>.'],
  [
    /^(?:import\s+(?:[^\n;]+\s+from\s+)?['"]|import\s+\{\s*$|export\s+(?:const|default|function)\s)/,
    'This is MDX, and shows as it is typed. Put a component into the folder components, and use its tag.',
  ],
  [/^<<< +\S/, 'This is a snippet of VitePress, and shows as it is typed. Use <doc-include src="…" />.'],
  [
    /^(?:\[\[toc\]\]|\[TOC\])$/,
    'This shows as it is typed. Remove it, since each page has its contents beside it.',
  ],
  [/^(?:\$\$|\{%)/, 'This shows as it is typed. Remove it, or add a plugin for it in the option markdown.'],
  [
    /^:::+$/,
    'This closes no container, and shows as it is typed. Give an outer container more colons than those inside it.',
  ],
]
const COMPONENT = /<!--[\s\S]*?-->|<([A-Z]\w*[a-z]\w*)(?=[\s/>])/g

/** Yields each token with its line, counted from 1. */
function* withLines(tokens: Token[]): Generator<[Token, number]> {
  let line = 1
  for (const block of tokens) {
    line = block.map ? block.map[0] + 1 : line
    yield [block, line]
    for (const token of block.children ?? []) {
      yield [token, line]
      if (token.type.endsWith('break')) line++
    }
  }
}

const linesBefore = (text: string, offset: number): number => text.slice(0, offset).split('\n').length - 1

export interface Remark {
  line: number
  problem: string
  /** It is a problem unless this tag is a component. */
  tag?: string
}

export function foreignSyntax(tokens: Token[]): Remark[] {
  const remarks: Remark[] = []
  let isLineStart = false
  for (const [{ type, content, info, markup }, line] of withLines(tokens)) {
    const problem = type === 'text' && isLineStart && FOREIGN.find(([pattern]) => pattern.test(content))?.[1]
    if (problem) remarks.push({ line, problem })
    isLineStart = type === 'inline' || type === 'softbreak'
    const { name = 'raw' } = markup.startsWith(':::') && info ? readContainer(info) : {}
    if (!CONTAINERS.includes(name))
      remarks.push({ line, problem: `::: ${name} is no container. Use one of ${CONTAINERS.join(', ')}.` })
    for (const { 1: tag, index } of type.startsWith('html') ? content.matchAll(COMPONENT) : [])
      if (tag)
        remarks.push({
          line: line + linesBefore(content, index),
          tag,
          problem: `<${tag}> is not a component, so a browser shows only its content. Add components/${tag}.tsx, or if it is meant as text, put it in backticks.`,
        })
  }
  return remarks
}

/** The lines of `text` on which a link to `href` stands. */
export function linesOfLink(markdown: MarkdownIt, text: string, href: string): number[] {
  return [...withLines(markdown.parse(text, {}))].flatMap(([{ type, content, attrs }, line]) => {
    if (type.startsWith('html'))
      return content.includes(href) ? line + linesBefore(content, content.indexOf(href)) : []
    return attrs?.some(([name, value]) => /^(?:href|src)$/.test(name) && value === href) ? line : []
  })
}
