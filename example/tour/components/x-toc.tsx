import { useMeta } from 'competent/component'

export default function Toc() {
  const headings = useMeta().page?.headings.filter(({ id }) => id) ?? []
  return (
    <nav class="toc" aria-label="On this page">
      <b>On this page</b>
      {headings.map(({ id, text }) => (
        <a key={id} href={`#${id}`}>
          {text}
        </a>
      ))}
    </nav>
  )
}

Toc.afterPage = true
