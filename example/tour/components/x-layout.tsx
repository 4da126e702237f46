import { useMeta } from 'competent/component'
import type { ComponentChildren } from 'preact'
import Toc from './x-toc'

const BASE = import.meta.env.BASE_URL
const PAGES = [
  { name: 'Tour', href: BASE },
  { name: 'Triggers', href: `${BASE}triggers/` },
  { name: 'Layouts', href: `${BASE}layouts/` },
]

export default function Layout({ title, children }: { title: string; children?: ComponentChildren }) {
  const { url } = useMeta()
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{title} · competent</title>
        <link rel="icon" href="data:," />
        <link rel="stylesheet" href={`${BASE}style.css`} />
      </head>
      <body>
        <nav class="site" aria-label="Pages">
          <span class="brand">competent</span>
          {PAGES.map(({ name, href }) => (
            <a key={href} href={href} aria-current={href === url ? 'page' : undefined}>
              {name}
            </a>
          ))}
        </nav>
        <h1>{title}</h1>
        <Toc />
        <main>{children}</main>
      </body>
    </html>
  )
}
