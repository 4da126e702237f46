// Reads a page's headings, ids and text from its HTML, so that Markdown and HTML count alike.
import Slugger from 'github-slugger'
import { Parser } from 'htmlparser2'
import { escapeHtml } from './markdown.mjs'

const isHeading = (name) => /^h[1-6]$/.test(name)
const INLINE = /^(?:a|b|code|del|em|i|kbd|mark|s|span|strong|sub|sup)$/
const tidy = (text) => text.replace(/\s+/g, ' ').trim()

/** Replaces parts of a text. Each edit is `[start, end, replacement]`. */
export const edited = (text, edits) =>
  edits
    .sort(([a], [b]) => b - a)
    .reduce((all, [start, end, replacement]) => all.slice(0, start) + replacement + all.slice(end), text)

/**
 * Gives each heading GitHub's id and a link to itself, and each tab an id. `sections` has the text under each of those
 * ids, for search.
 */
export function outline(html) {
  const slugger = new Slugger()
  const [edits, headings, paragraphs] = [[], [], []]
  const ids = new Set()
  const sections = [{ id: '', heading: '', text: '' }]
  /** The elements that are open, each with the text in it so far. */
  const open = []

  function withId({ name, start, attributes }, makeId) {
    const id = attributes.id ?? makeId()
    const afterName = start + name.length + 1
    if (id && !attributes.id) edits.push([afterName, afterName, ` id="${escapeHtml(id)}"`])
    ids.add(id)
    return id
  }

  function addText(text) {
    if (open.some(({ name }) => name === 'script' || name === 'style')) return
    for (const element of open) element.text += text
    if (!open.some(({ name }) => isHeading(name))) sections.at(-1).text += text
  }

  const handlers = {
    ontext: addText,
    onopentag(name, attributes) {
      if (!INLINE.test(name)) addText(' ')
      const element = { name, attributes, start: parser.startIndex, section: sections.at(-1), text: '' }
      open.push(element)
      for (const id of [attributes.id, name === 'a' && attributes.name]) if (id) ids.add(id)
      if (name !== 'doc-tab') return
      const id = withId(element, () => slugger.slug(`tab ${attributes.label}`))
      sections.push({ ...element.section, id, text: '' })
    },
    onclosetag(name) {
      const element = open.pop()
      const text = tidy(element?.text ?? '')
      if (name === 'p' && text && open.length === 0) paragraphs.push(text)
      if (name === 'doc-tab') sections.push({ ...element.section, text: '' })
      if (!isHeading(name) || !text) return
      const id = withId(element, () => slugger.slug(element.text))
      const link = `<a class="anchor" href="#${escapeHtml(id)}" aria-label="Link to this section"></a>`
      if (id && name !== 'h1') edits.push([parser.startIndex, parser.startIndex, link])
      headings.push({ name, text })
      sections.push({ id, heading: text, text: '' })
    },
  }
  const parser = new Parser(handlers, { recognizeSelfClosing: true })
  parser.end(html)
  for (const section of sections) section.text = tidy(section.text)
  return { html: edited(html, edits), headings, ids, sections, summary: paragraphs[0] }
}
