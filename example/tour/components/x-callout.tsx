import type { ComponentChildren } from 'preact'
import styles from './callout.module.css'

interface Props {
  kind?: 'tip' | 'warning'
  children?: ComponentChildren
}

export default function Callout({ kind = 'tip', children }: Props) {
  return <aside class={`${styles.callout} ${styles[kind]}`}>{children}</aside>
}
