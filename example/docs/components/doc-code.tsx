import { Head, useMeta } from 'competent/component'
import { type BundledLanguage, bundledLanguages, codeToTokens, createCssVariablesTheme } from 'shiki'
import script from './_browser/copy.js?url&no-inline'
import './code.css'

export interface CodeProps {
  lang?: string
  title?: string
  /** The lines to mark, such as `1,3-4`. */
  marked?: string
}

/** Its colours are names, which become classes of code.css. A strict Content-Security-Policy allows no `style`. */
const theme = createCssVariablesTheme()
const classOf = (color = '') => /token-([\w-]+)/.exec(color)?.[1]

/** Whether a list such as `1,3-4` has a line. */
export const hasLine = (list: string, line: number): boolean =>
  list.split(',').some((range) => {
    const [first, last = first] = range.split('-')
    return line >= Number(first) && line <= Number(last || Infinity)
  })

/** The highlighter stays on the server. */
export async function highlighted(code: string, { lang = '', title, marked = '0' }: CodeProps) {
  const { tokens } = await codeToTokens(code.replace(/\r?\n$/, ''), {
    lang: Object.hasOwn(bundledLanguages, lang.toLowerCase())
      ? (lang.toLowerCase() as BundledLanguage)
      : 'text',
    theme,
    // By default, shiki gives up on a line when the machine is slow.
    tokenizeTimeLimit: 0,
  })
  return (
    <div class="code">
      <Head>
        <script src={script} defer />
      </Head>
      <div>
        <span>{title ?? lang}</span>
        <button type="button" aria-live="polite">
          Copy
        </button>
      </div>
      <pre tabindex={0}>
        <code>
          {tokens.map((line, at) => (
            <span key={at} class={hasLine(marked, at + 1) ? 'line marked' : 'line'}>
              {line.map(({ content, color }) =>
                classOf(color) ? <span class={classOf(color)}>{content}</span> : content,
              )}
              {'\n'}
            </span>
          ))}
        </code>
      </pre>
    </div>
  )
}

export default async function Code(props: CodeProps) {
  return highlighted(useMeta().text, props)
}
