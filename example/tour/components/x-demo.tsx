import { useMeta } from 'competent/component'
import type { ComponentChildren } from 'preact'

interface Props {
  title: string
  /** Shown under the title. */
  code?: string
  children?: ComponentChildren
}

export default function Demo({ title, code, children }: Props) {
  const lines = useMeta().source.replace(/^\s*\n|\s+$/g, '')
  const markup = lines.replace(new RegExp(`^${/^ */.exec(lines)}`, 'gm'), '')
  return (
    <section class="demo">
      <div class="title">
        <h3>{title}</h3>
      </div>
      {code && <code>{code}</code>}
      {children}
      <details>
        <summary>Markup</summary>
        <pre>{markup}</pre>
      </details>
    </section>
  )
}
