import { raw, useMeta } from 'competent/component'
import type { VNode } from 'preact'
import { plain } from './markdown.js'

export interface ContentsProps {
  /** How many levels the list has at most. */
  depth?: number
}

/** A nested list of links to the page's headings, without its title and the heading that the list stands under. */
export function MdContents({ depth = Number.POSITIVE_INFINITY }: ContentsProps): VNode {
  if (!(depth >= 1)) throw new Error(`depth must be 1 or more, not ${depth}.`)
  const { headings = [], section } = useMeta().page ?? {}
  const title = headings[0]?.level === 1 ? headings[0] : undefined
  const lines: string[] = []
  let above: number[] = []
  for (const heading of headings) {
    const { level, text, id } = heading
    above = above.filter((each) => each < level)
    if (heading === title || heading === section) continue
    if (above.length < depth && text)
      lines.push(
        `${'  '.repeat(above.length)}- [${plain(text)}](#${id?.replace(/[()]/g, '\\$&').replaceAll(' ', '%20')})`,
      )
    above.push(level)
  }
  return raw(lines.join('\n'))
}

MdContents.afterPage = true
