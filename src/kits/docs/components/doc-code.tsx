import { raw, useMeta } from 'competent/component'
import type { VNode } from 'preact'
import {
  type BundledLanguage,
  bundledLanguages,
  createCssVariablesTheme,
  createJavaScriptRegexEngine,
  getSingletonHighlighter,
} from 'shiki'
import { escapeHtml } from './_escape.js'
import { hasLine } from './_lines.js'
import './code.css'

export interface CodeProps {
  lang?: string
  title?: string
  /** The lines to mark, such as `1,3-4`. */
  marked?: string
}

/** Its colours are names, which become classes of code.css. A strict Content-Security-Policy allows no `style`. */
const theme = createCssVariablesTheme()
/** It is nearly twice as fast as shiki's default. */
const engine = createJavaScriptRegexEngine({ forgiving: true })
const MOST_KEPT = 2000
/** Under `dev`, only code that has changed is highlighted again. */
const known = new Map<string, string[]>()
const highlighters = new Map<string, ReturnType<typeof getSingletonHighlighter>>()

/** The HTML of each line. */
async function highlight(code: string, given: string): Promise<string[]> {
  const lang = given.toLowerCase() as BundledLanguage
  if (!Object.hasOwn(bundledLanguages, lang)) return code.split(/\r?\n/).map(escapeHtml)
  if (!highlighters.has(lang))
    highlighters.set(lang, getSingletonHighlighter({ langs: [lang], themes: [theme], engine }))
  // By default, shiki gives up on a line when the machine is slow.
  const tokens = (await highlighters.get(lang))?.codeToTokensBase(code, {
    lang,
    theme: theme.name as 'none',
    tokenizeTimeLimit: 0,
  })
  return (tokens ?? []).map((line) =>
    line
      .map(({ content, color = '' }) => {
        const name = /token-([\w-]+)/.exec(color)?.[1]
        return name ? `<span class="${name}">${escapeHtml(content)}</span>` : escapeHtml(content)
      })
      .join(''),
  )
}

/** The highlighter stays on the server. */
export default async function Code({ lang = '', title, marked = '0' }: CodeProps): Promise<VNode> {
  const code = useMeta().text.replace(/\r?\n$/, '')
  const key = `${lang} ${code}`
  const lines = known.get(key) ?? (await highlight(code, lang))
  if (known.size === MOST_KEPT) known.clear()
  known.set(key, lines)
  const html = lines.map(
    (line, at) => `<span class="${hasLine(marked, at + 1) ? 'line marked' : 'line'}">${line}\n</span>`,
  )
  return (
    <div class="code">
      <div>
        <span>{title ?? lang}</span>
        <button type="button" aria-live="polite">
          Copy
        </button>
      </div>
      <pre tabindex={0}>
        <code>{raw(html.join(''))}</code>
      </pre>
    </div>
  )
}
