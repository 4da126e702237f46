// Makes links that are written for GitHub lead to the same place in the site.
import { cpSync, existsSync, readFileSync } from 'node:fs'
import { posix } from 'node:path'

/** The kinds of file that are copied into the site, if a page uses them. */
const MEDIA = ['avif', 'gif', 'ico', 'jpeg', 'jpg', 'mp4', 'pdf', 'png', 'svg', 'webm', 'webp']

const isMedia = (file) => MEDIA.includes(posix.extname(file).slice(1).toLowerCase())

function split(href) {
  const [, path, rest] = /^([^?#]*)(.*)/s.exec(href)
  return [path.replace(/(?:%[\da-f]{2})+/gi, (bytes) => Buffer.from(bytes.replaceAll('%', ''), 'hex')), rest]
}

/** A folder's page is its index.md, or else its README.md. */
export function urlOf(file) {
  const { dir, name } = posix.parse(file)
  const isIndex = name === 'index' || (name === 'README' && !existsSync(posix.join(dir, 'index.md')))
  return posix.join('/', dir, isIndex ? '' : name, '/')
}

/** Where a link in a page's source leads in the site. It is `undefined` if that is nowhere. */
export function resolve(href, { inputPath }) {
  const [path, rest] = split(href)
  if (!path || /^(?:[a-z][a-z\d+.-]*:|\/)/i.test(path)) return href
  const target = posix.join(posix.dirname(inputPath), path)
  const file = [posix.join(target, 'index.md'), posix.join(target, 'README.md'), target].find(existsSync)
  if (!file || file.startsWith('../')) console.warn(`${inputPath}: This folder has no file at ${href}.`)
  else if (file.endsWith('.md')) return encodeURI(urlOf(file)) + rest
  else if (isMedia(file)) return encodeURI(`/${file}`) + rest
  else {
    const { repository } = JSON.parse(readFileSync('_data/site.json', 'utf8'))
    if (repository) return `${repository.replace(/\/$/, '')}/${encodeURI(file)}${rest}`
  }
}

/** Resolves each URL in a page's HTML, and publishes the media among them. */
export function links(eleventy) {
  const used = new Set()
  function resolveAndNote(href) {
    const url = resolve(href, this.page) ?? href
    const file = `.${posix.normalize(split(url)[0])}`
    if (/^\/(?!\/)/.test(url) && isMedia(file) && existsSync(file)) used.add(file)
    return url
  }
  // The priority puts it before the plugin that adds the path prefix.
  eleventy.htmlTransformer.addUrlTransform('html', resolveAndNote, { priority: 1 })
  eleventy.addWatchTarget(`**/*.{${MEDIA}}`)
  eleventy.on('eleventy.after', ({ directories, outputMode }) => {
    if (outputMode === 'fs') for (const file of used) cpSync(file, posix.join(directories.output, file))
    used.clear()
  })
}
