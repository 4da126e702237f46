import { useMeta } from 'competent/component'

export default function Contents() {
  const headings =
    useMeta().page?.headings.filter(({ level, id }) => id && (level === 2 || level === 3)) ?? []
  if (headings.length === 0) return null
  return (
    <nav class="contents" aria-label="On this page">
      <p>On this page</p>
      <ul>
        {headings.map(({ level, id, text }) => (
          <li key={id} class={`level-${level}`}>
            <a href={`#${id}`}>{text}</a>
          </li>
        ))}
      </ul>
    </nav>
  )
}
Contents.afterPage = true
