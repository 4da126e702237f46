import type { ComponentChildren } from 'preact'

interface Props {
  title: string
  /** Shown under the title. */
  code?: string
  children?: ComponentChildren
}

export default function Demo({ title, code, children }: Props) {
  return (
    <section class="demo">
      <div class="title">
        <h3>{title}</h3>
      </div>
      {code && <code>{code}</code>}
      {children}
    </section>
  )
}
