import { raw, useMeta } from 'competent/component'
import { bundledLanguages, codeToHtml } from 'shiki'
import Copy from './doc-copy'
import './code.css'

const themes = { light: 'github-light-high-contrast', dark: 'github-dark-default' }

/** The highlighter stays on the server. */
export default async function Code({ lang = '' }) {
  const code = useMeta().text.replace(/\n$/, '')
  const html = await codeToHtml(code, {
    lang: lang in bundledLanguages ? lang : 'text',
    themes,
    defaultColor: 'light-dark()',
  })
  return (
    <div class="code">
      {raw(html)}
      <Copy client:interaction />
    </div>
  )
}
