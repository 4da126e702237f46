import { raw } from 'competent/component'
import type { VNode } from 'preact'
import { escapeHtml } from './_escape.js'
import type { Entry } from './_page-data.js'

/** The sidebar is most of each page, so it is written once for each depth, and only marked for each page. */
const written = new WeakMap<Entry[], Map<string, string>>()

function listOf(entries: Entry[], root: string): string {
  const items = entries.map(({ title, url, items }) =>
    items
      ? `<li><details><summary>${escapeHtml(title)}</summary>${listOf(items, root)}</details></li>`
      : `<li><a href="${escapeHtml(root + url)}">${escapeHtml(title)}</a></li>`,
  )
  return `<ul>${items.join('')}</ul>`
}

/** Marks the link to this URL, and opens the groups around it. */
function withCurrent(html: string, url: string): string {
  const link = `<a href="${escapeHtml(url)}"`
  const at = html.indexOf(link)
  if (at < 0) return html
  const parts = html.slice(0, at).split(/(<\/?details>)/)
  const open: number[] = []
  for (let index = 1; index < parts.length; index += 2) {
    if (parts[index] === '<details>') open.push(index)
    else open.pop()
  }
  for (const index of open) parts[index] = '<details open>'
  return `${parts.join('')}${link} aria-current="page"${html.slice(at + link.length)}`
}

export function Sidebar({
  entries,
  root,
  current,
}: {
  entries: Entry[]
  root: string
  current: string
}): VNode {
  const byRoot = written.get(entries) ?? new Map<string, string>()
  const html = byRoot.get(root) ?? listOf(entries, root)
  written.set(entries, byRoot.set(root, html))
  return raw(withCurrent(html, root + current))
}
