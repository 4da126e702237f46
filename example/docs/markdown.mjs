// Makes Markdown that reads well on GitHub read as well here.
import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import Slugger from 'github-slugger'

/** The kinds of file that are copied into the site. */
export const MEDIA = ['avif', 'gif', 'jpeg', 'jpg', 'mp4', 'pdf', 'png', 'svg', 'webp']

export const titleOf = (text) => /^# +(.+)/m.exec(text)?.[1].replace(/[`*]/g, '').trim()

/** A folder's page is its index.md, or else its README.md. */
export function urlOf(file) {
  const { dir, name } = posix.parse(file)
  const isIndex = name === 'index' || (name === 'README' && !existsSync(posix.join(dir, 'index.md')))
  return posix.join('/', dir, isIndex ? '' : name, '/')
}

/** Where a link that is written for the sources leads in the site. It is `undefined` if that is nowhere. */
function resolve(href, { page, site }) {
  const [, path, rest] = /^([^?#]*)(.*)/s.exec(href)
  if (!path || /^(?:[a-z][a-z\d+.-]*:|\/)/i.test(path)) return href
  const target = posix.join(posix.dirname(page.inputPath), decodeURI(path))
  const file = [posix.join(target, 'index.md'), posix.join(target, 'README.md'), target].find(existsSync)
  if (!file) console.warn(`${page.inputPath}: There is no file at ${href}.`)
  else if (file.endsWith('.md')) return encodeURI(urlOf(file)) + rest
  else if (MEDIA.includes(posix.extname(file).slice(1))) return encodeURI(`/${file}`) + rest
  else if (site.repository) return `${site.repository.replace(/\/$/, '')}/${encodeURI(file)}${rest}`
}

export function markdown(md) {
  const { escapeHtml } = md.utils
  md.renderer.rules.fence = (tokens, at) =>
    `<doc-code lang="${escapeHtml(tokens[at].info.trim().split(/\s/)[0])}">${escapeHtml(tokens[at].content)}</doc-code>\n`

  md.core.ruler.push('site', ({ tokens, env }) => {
    const slugger = new Slugger()
    for (const [at, token] of tokens.entries()) {
      const words = () => tokens[at + 1].children.filter(({ type }) => /^(?:text|code_inline)$/.test(type))
      if (token.type === 'heading_open')
        token.attrSet(
          'id',
          slugger.slug(
            words()
              .map(({ content }) => content)
              .join(''),
          ),
        )
      // A wide table scrolls, also by keyboard.
      if (token.type === 'table_open') token.attrSet('tabindex', '0')
      for (const child of token.children ?? []) {
        const name = { link_open: 'href', image: 'src' }[child.type]
        const url = name && resolve(child.attrGet(name), env)
        if (url) child.attrSet(name, url)
        else if (name === 'href') child.attrs = null
      }
    }
  })
}
