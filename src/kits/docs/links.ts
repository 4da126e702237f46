/** Makes links that are written for GitHub lead to the same place in the site, and reports those that are dead. */
import { existsSync, readFileSync, statSync } from 'node:fs'
import { posix, resolve } from 'node:path'
import { unescape as decode } from 'node:querystring'
import { escapeHtml } from './components/_escape.js'
import type { Project } from './project.js'
import type { Page } from './sidebar.js'

/** These are published from anywhere in the project, if a page uses them. */
const MEDIA = /\.(?:avif|gif|ico|jpe?g|mp3|mp4|pdf|png|svg|webm|webp)$/i
export const ELSEWHERE = /^(?:[a-z][a-z\d+.-]*:|\/\/)/i

export interface LinkContext {
  own: Page
  pages: ReadonlyMap<string, Page>
  project: Project
  /** Leads from the page to the site's root. */
  root: string
  /** The entries of the option `input`, and the folder that holds them. */
  input: readonly string[]
  folder: string
  /** Whether the option `exclude` leaves out a file or a folder, by its path from `folder`. */
  isExcluded(name: string): boolean
  dependOn(path: string): string
  emit(name: string, content: Uint8Array): string | undefined
  warn(href: string, problem: string): void
}

/** Whether a path is an entry of the option `input`, or lies in one. */
export const isAmong = (input: readonly string[], path: string): boolean =>
  input.some((entry) => entry === '.' || `${path}/`.startsWith(posix.join(entry, '/')))

/** The paths that a link may mean, as GitHub and other generators spell it. */
function candidates(path: string, { own, folder }: LinkContext): string[] {
  const folders = path.startsWith('/') ? ['.', folder, 'docs'] : [posix.dirname(own.path)]
  return folders.flatMap((each) => {
    const target = posix.join(each, path).replace(/\/$/, '')
    const indexes = ['index.md', 'README.md', 'readme.md'].map((name) => posix.join(target, name))
    const file = `${target.replace(/\.html$/, '')}.md`
    return path.endsWith('/') ? [target, ...indexes, file] : [target, file, ...indexes]
  })
}

/** GitHub also finds a heading by a link that has capitals. */
function fragmentIn({ ids }: Page, hash: string): string | undefined {
  const id = decode(hash.slice(1))
  if (ids.has(id) || /^(?:top)?$|^:~:/i.test(id)) return hash
  if (ids.has(id.toLowerCase())) return `#${encodeURIComponent(id.toLowerCase())}`
  return id === 'readme' ? '' : undefined
}

/** Returns the URL for the site, or nothing for a link that is to be shown as text. */
function toSite(href: string, context: LinkContext): string | undefined {
  const { own, pages, project, root, input, folder } = context
  if (ELSEWHERE.test(href)) return href
  const [, path, query, hash] = /^([^?#]*)([^#]*)(.*)/s.exec(href) as string[]
  const paths = path ? candidates(decode(path), context) : [own.path]
  const target = path ? paths.map((each) => pages.get(each)).find(Boolean) : own
  if (target) {
    const fragment = fragmentIn(target, hash)
    if (fragment === undefined) context.warn(href, `${target.path} has no heading ${decode(hash)}.`)
    return (path && root + target.url) + query + (fragment ?? hash)
  }

  const isOutside = paths[0].startsWith('../')
  context.dependOn(resolve(paths[0]))
  const file = isOutside ? undefined : paths.find((each) => existsSync(each))
  // A link such as ../../issues leads to another part of the repository's site.
  const inRepository = (file || isOutside) && project.repositoryUrl('blob', file ?? paths[0])
  if (!(file || inRepository)) return void context.warn(href, `There is no file at ${decode(path)}.`)
  if (file && statSync(file).isFile()) {
    const isInput = isAmong(input, file)
    const steps = posix.relative(folder, file).split('/')
    const isExcluded = isInput && steps.some((_, at) => context.isExcluded(steps.slice(0, at + 1).join('/')))
    if (isInput && /\.md$/i.test(file)) context.warn(href, `${file} is a draft, or is left out of the site.`)
    else if (isExcluded) context.warn(href, `${file} is left out of the site by the option exclude.`)
    else if (isInput && !/(?:^|\/)\./.test(file))
      return root + steps.map(encodeURIComponent).join('/') + query + hash
    const emitted =
      !isExcluded && MEDIA.test(file) && context.emit(file, readFileSync(context.dependOn(resolve(file))))
    if (emitted) return emitted + hash
  }
  return inRepository ? inRepository + query + hash : undefined
}

/** The page's HTML, with its ids, and with each URL resolved. */
export function withLinks(context: LinkContext): string {
  const { html, edits } = context.own
  const attribute = (name: string, value: string, written: string): string => {
    const url =
      name === 'srcset' && !ELSEWHERE.test(value)
        ? value.replace(/(?<=^\s*|,\s*)[^\s,]+/g, (each) => toSite(each, context) || each)
        : toSite(value, context)
    return url === value ? written : url ? `${name}="${escapeHtml(url)}"` : ''
  }
  let [result, from] = ['', 0]
  for (const edit of edits) {
    result += html.slice(from, edit.start)
    result += 'text' in edit ? edit.text : attribute(edit.name, edit.value, html.slice(edit.start, edit.end))
    from = edit.end
  }
  return result + html.slice(from)
}
