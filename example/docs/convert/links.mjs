// Makes links that are written for GitHub lead to the same place in the site, and reports those that are dead.
import { existsSync, readFileSync, statSync } from 'node:fs'
import { posix } from 'node:path'
import { unescape as decode } from 'node:querystring'
import { Parser } from 'htmlparser2'
import { escapeHtml, linesOfLink } from './markdown.mjs'
import { edited } from './outline.mjs'
import { ROOT, repositoryUrl } from './project.mjs'

/** These are published from anywhere in the project, if a page uses them. */
const MEDIA = /\.(?:avif|gif|ico|jpe?g|mp3|mp4|pdf|png|svg|webm|webp)$/i
const ELSEWHERE = /^(?:[a-z][a-z\d+.-]*:|\/\/)/i

/** The paths that a link may mean, as GitHub and other generators spell it. */
function candidates(path, from) {
  const folders = path.startsWith('/') ? ['.', 'docs'] : [posix.dirname(from)]
  return folders.flatMap((folder) => {
    const target = posix.join(folder, path)
    const indexes = ['index.md', 'README.md', 'readme.md'].map((name) => posix.join(target, name))
    return [target, `${target.replace(/\.html$/, '')}.md`, ...indexes]
  })
}

/** GitHub also finds a heading by a link that has capitals. */
function fragmentIn({ ids }, hash) {
  const id = decode(hash.slice(1))
  if (ids.has(id) || /^(?:top)?$|^:~:/i.test(id)) return hash
  if (ids.has(id.toLowerCase())) return `#${encodeURIComponent(id.toLowerCase())}`
  return id === 'readme' ? '' : undefined
}

/** Returns the URL for the site, or nothing for a link that is to be shown as text. */
function resolve(href, { page, own, site, root, input }, warn) {
  if (ELSEWHERE.test(href)) return href
  const [, path, query, hash] = /^([^?#]*)([^#]*)(.*)/s.exec(href)
  const paths = path ? candidates(decode(path), own.path) : [own.path]
  const target = paths.map((each) => site.pages.get(each)).find(Boolean)
  if (target) {
    const fragment = fragmentIn(target, hash)
    if (fragment === undefined) warn(`${target.path} has no heading ${decode(hash)}.`)
    return (path && root + target.url) + query + (fragment ?? hash)
  }
  const isOutside = paths[0].startsWith('../')
  const file = isOutside ? undefined : paths.find((each) => existsSync(page.dependOn(ROOT + each)))
  // A link such as ../../issues leads to another part of the repository's site.
  const inRepository = (file || isOutside) && repositoryUrl('blob', file ?? paths[0])
  if (!(file || inRepository)) return warn(`There is no file at ${decode(path)}.`)
  if (file && statSync(ROOT + file).isFile()) {
    if (input.some((entry) => `${file}/`.startsWith(posix.join(entry, '/'))) && !/(?:^|\/)\./.test(file))
      return root + file.split('/').map(encodeURIComponent).join('/') + query + hash
    if (MEDIA.test(file)) return page.emit(file, readFileSync(ROOT + file)) + hash
  }
  return inRepository && inRepository + query + hash
}

/** The page's HTML, with each URL resolved. */
export function withLinks(context) {
  const { page, own } = context
  const [edits, reported] = [[], []]
  const toSite = (href) =>
    resolve(href, context, (problem) => {
      const lines = linesOfLink(page.text, href)
      page.warn(problem, lines[reported.filter((each) => each === href).length] ?? lines[0])
      reported.push(href)
    })
  let tag = ''
  const parser = new Parser({
    onopentagname(name) {
      tag = name
    },
    onattribute(name, value) {
      // A component's attributes are its own business.
      if (tag.includes('-') || !/^(?:href|src|srcset|poster)$/.test(name) || ELSEWHERE.test(value)) return
      const url =
        name === 'srcset'
          ? value.replace(/(?<=^\s*|,\s*)[^\s,]+/g, (each) => toSite(each) || each)
          : toSite(value)
      if (url !== value)
        edits.push([parser.startIndex, parser.endIndex, url ? `${name}="${escapeHtml(url)}"` : ''])
    },
  })
  parser.end(own.html)
  return edited(own.html, edits)
}
