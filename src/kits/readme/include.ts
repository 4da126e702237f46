import { extname, posix } from 'node:path'
import { raw, useMeta } from 'competent/component'
import type { VNode } from 'preact'
import { fenced, readText } from './markdown.js'

export interface IncludeProps {
  /** A path from the page's folder. */
  file: string
  /** The first and the last line, counted from 1. */
  from?: number
  to?: number
  /** The lines between the comments `#region name` and `#endregion`. */
  region?: string
  /** The fence's language. With it, a Markdown file comes as code too. */
  lang?: string
}

const REGION_MARK = /^\W*#(end)?region\b\s*([\w./-]*\w)?/
const FRONT_MATTER =
  /^(?:---\n(?:\s*\w[^\n]*:[\s\S]*?\n)?(?:---|\.\.\.)|\+\+\+\n(?:[\s\S]*?\n)?\+\+\+)[ \t]*(?:\n+|$)/
const FENCE =
  /^(?<lead>[ \t>]*)(?<fence>`{3,}|~{3,})[^`\n]*\n[\s\S]*?(?:^[ \t>]*\k<fence>[`~]*[ \t]*$|(?![\s\S]))/
const CODE_SPAN = /(?<ticks>`+)(?:(?!\n\n)[\s\S])*?\k<ticks>/
/** Matches the start of an inline link, of a definition or of an attribute, and then its relative URL. */
const LINK =
  /(?<start>\]\(\s*<?|^ {0,3}\[(?!\^)[^\]\n]+\]:[ \t]*<?|\s(?:href|src|srcset|poster)=["'])(?![\w+.-]+:|[/#?<"')\s])/
const CODE_OR_LINK = new RegExp([FENCE, CODE_SPAN, LINK].map(({ source }) => source).join('|'), 'gm')

function regionOf(lines: string[], name: string, file: string): string[] {
  const start = lines.findIndex((line) => REGION_MARK.exec(line)?.[2] === name)
  if (start < 0) throw new Error(`${file} has no comment "#region ${name}".`)
  let depth = 0
  const length = lines.slice(start).findIndex((line) => {
    const mark = REGION_MARK.exec(line)
    if (mark) depth += mark[1] ? -1 : 1
    return depth === 0
  })
  if (length < 0) throw new Error(`The region ${name} of ${file} has no comment "#endregion".`)
  return lines.slice(start + 1, start + length).filter((line) => !REGION_MARK.test(line))
}

function rangeOf(lines: string[], { file, from = 1, to = lines.length }: IncludeProps): string[] {
  if (!(Number.isInteger(from) && Number.isInteger(to) && from >= 1 && from <= to && to <= lines.length))
    throw new Error(`${file} has ${lines.length} lines, and no lines ${from} to ${to}.`)
  return lines.slice(from - 1, to)
}

function withoutIndent(lines: string[]): string[] {
  const indent = lines.reduce(
    (least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least),
    Infinity,
  )
  return lines.map((line) => line.slice(indent))
}

/** Makes the relative links of Markdown that lies in `folder` lead to the same places from the page. */
function withLinksFrom(folder: string, markdown: string): string {
  const prefix =
    folder === '.' ? '' : `${encodeURI(folder).replace(/[()]/g, (char) => (char === '(' ? '%28' : '%29'))}/`
  return markdown.replace(CODE_OR_LINK, (match, ...rest) => (rest.at(-1).start ? match + prefix : match))
}

/** A file, or a part of it. Code comes in a fence, and Markdown as Markdown. */
export function MdInclude(props: IncludeProps): VNode {
  const { file, from, to, region, lang } = props
  if (!file) throw new Error('Give it a file, such as file="example.js".')
  if (region !== undefined && (from ?? to) !== undefined)
    throw new Error('Give it region, or from and to, but not both.')
  const all = readText(useMeta().dependOn(file), file)
    .replace(/(?:\r\n?|\n)$/, '')
    .split(/\r\n?|\n/)
  const lines = region === undefined ? rangeOf(all, props) : regionOf(all, region, file)
  const text = (lines.length < all.length ? withoutIndent(lines) : lines).join('\n')
  if (lang !== undefined || !/\.(?:md|markdown)$/i.test(file))
    return raw(fenced(text, lang ?? extname(file).slice(1)))
  const body = region === undefined && (from ?? 1) === 1 ? text.replace(FRONT_MATTER, '') : text
  return raw(withLinksFrom(posix.dirname(posix.normalize(file.replaceAll('\\', '/'))), body))
}
