import type { ComponentChildren } from 'preact'

export default ({ kind, children }: { kind: 'tip' | 'warning'; children: ComponentChildren }) => (
  <aside id="callout" class={kind}>
    {children}
  </aside>
)
