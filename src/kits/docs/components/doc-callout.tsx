import type { ComponentChildren, VNode } from 'preact'
import './callout.css'

interface Props {
  kind?: 'note' | 'tip' | 'important' | 'warning' | 'caution'
  title?: ComponentChildren
  children?: ComponentChildren
}

export default function Callout({
  kind = 'note',
  title = kind[0].toUpperCase() + kind.slice(1),
  children,
}: Props): VNode {
  return (
    <div role="note" class={`callout ${kind}`}>
      <b>{title}</b>
      {children}
    </div>
  )
}
