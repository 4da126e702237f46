/** Reads a page's headings, ids, links and text from its HTML in one pass, so that Markdown and HTML count alike. */
import Slugger from 'github-slugger'
import { Parser } from 'htmlparser2'
import { escapeHtml } from './components/_escape.js'

/** The text under a heading or in a tab, for search. A tab's `heading` is the one above it. */
export interface Section {
  id: string
  heading: string
  text: string
  isTab?: boolean
}

/** A stretch of the HTML, and the text to put there, or the attribute whose URLs are still to be resolved. */
export type Edit = { start: number; end: number } & ({ text: string } | { name: string; value: string })

export interface Outline {
  html: string
  /** They give each heading GitHub's id and a link to itself, and each tab an id. */
  edits: Edit[]
  headings: { name: string; text: string }[]
  ids: Set<string>
  sections: Section[]
  summary: string | undefined
}

interface Open {
  name: string
  attributes: Record<string, string>
  start: number
  /** The section that it starts in. */
  section: Section
  text: string
  /** The text that GitHub makes an id of. */
  idText: string
}

const isHeading = (name: string): boolean => /^h[1-6]$/.test(name)
const INLINE = /^(?:a|b|code|del|em|i|kbd|mark|s|span|strong|sub|sup)$/
const tidy = (text: string): string => text.replace(/\s+/g, ' ').trim()

export function outline(html: string): Outline {
  const slugger = new Slugger()
  let section: Section = { id: '', heading: '', text: '' }
  const found: Outline = {
    html,
    edits: [],
    headings: [],
    ids: new Set(),
    sections: [section],
    summary: undefined,
  }
  const open: Open[] = []
  const insert = (at: number, text: string): unknown => found.edits.push({ start: at, end: at, text })
  let tag = ''

  function withId({ name, start, attributes }: Open, text: string): string {
    const id = attributes.id ?? slugger.slug(text)
    if (id && !attributes.id) insert(start + name.length + 1, ` id="${escapeHtml(id)}"`)
    found.ids.add(id)
    return id
  }

  function addText(text: string, idText: string): void {
    if (open.some(({ name }) => name === 'script' || name === 'style')) return
    const heading = open.find(({ name }) => isHeading(name))
    if (heading) heading.idText += idText
    const holder = heading ?? open[0]
    if (holder) holder.text += text
    if (!heading) section.text += text
  }

  function startSection(next: Section): void {
    section = next
    found.sections.push(next)
  }

  const parser: Parser = new Parser(
    {
      ontext: (text) => addText(text, open.at(-1)?.attributes['data-emoji'] ?? text),
      onopentagname(name) {
        tag = name
      },
      onattribute(name, value) {
        // A component's attributes are its own business.
        if (!tag.includes('-') && /^(?:href|src|srcset|poster)$/.test(name))
          found.edits.push({ start: parser.startIndex, end: parser.endIndex, name, value })
      },
      onopentag(name, attributes) {
        if (!INLINE.test(name)) addText(' ', '')
        const element = { name, attributes, start: parser.startIndex, section, text: '', idText: '' }
        open.push(element)
        for (const id of [attributes.id, name === 'a' && attributes.name]) if (id) found.ids.add(id)
        const { label = '' } = attributes
        if (name === 'doc-tab')
          startSection({ ...section, id: withId(element, `tab ${label}`), text: `${label}: `, isTab: true })
        if (name === 'doc-callout') addText(`${attributes.title ?? ''} `, '')
      },
      onclosetag(name) {
        const element = open.pop() as Open
        const text = tidy(element.text)
        if (name === 'p' && text && open.length === 0) found.summary ??= text
        if (name === 'doc-tab') section = element.section
        if (!isHeading(name) || !text) return
        const id = withId(element, element.idText)
        if (id && name !== 'h1')
          insert(
            parser.startIndex,
            `<a class="anchor" href="#${escapeHtml(id)}" aria-label="Link to this section"></a>`,
          )
        found.headings.push({ name, text })
        startSection({ id, heading: text, text: '' })
      },
    },
    { recognizeSelfClosing: true },
  )
  parser.end(html)
  for (const each of found.sections) each.text = tidy(each.text)
  found.edits.sort((a, b) => a.start - b.start)
  return found
}
