import { useMeta } from 'competent/component'
import type { VNode } from 'preact'

/** The page's headings: beside it in a wide window, and folded above it in a narrow one. */
export default function Contents(): VNode | null {
  const headings =
    useMeta().page?.headings.filter(({ level, id }) => id && (level === 2 || level === 3)) ?? []
  if (headings.length === 0) return null
  const list = (
    <ul>
      {headings.map(({ level, id, text }) => (
        <li key={id} class={`level-${level}`}>
          <a href={`#${id}`}>{text}</a>
        </li>
      ))}
    </ul>
  )
  return (
    <nav class="contents" aria-label="On this page">
      <details>
        <summary>On this page</summary>
        {list}
      </details>
      <div>
        <p>On this page</p>
        {list}
      </div>
    </nav>
  )
}
Contents.afterPage = true
