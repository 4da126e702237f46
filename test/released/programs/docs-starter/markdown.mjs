// Makes Markdown that reads well on GitHub read as well here.
import Slugger from 'github-slugger'
import { resolve } from './links.mjs'

export const titleOf = (text) => /^# +(.+)/m.exec(text)?.[1].replace(/[`*]/g, '').trim()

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
      // A link that leads nowhere is shown as text.
      for (const link of token.children?.filter(({ type }) => type === 'link_open') ?? []) {
        const url = resolve(link.attrGet('href'), env.page)
        if (url) link.attrSet('href', url)
        else link.attrs = null
      }
    }
  })
}
