import type { ComponentChildren } from 'preact'
import { Sidebar, type SidebarPage } from './_sidebar'
import Contents from './doc-contents'
import Search from './doc-search'
import Theme, { RESTORE_THEME } from './doc-theme'
import './layout.css'

interface Props {
  title: string
  /** The page's URL in the site. */
  path: string
  /** Where the site is served from. */
  root: string
  pages: SidebarPage[]
  children?: ComponentChildren
}

export default function Layout({ title, path, root, pages, children }: Props) {
  const home = pages.find(({ url }) => url === '/') ?? pages[0]
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <link rel="icon" href="data:," />
        <title>{path === home.url ? title : `${title} | ${home.title}`}</title>
        <script>{RESTORE_THEME}</script>
      </head>
      <body>
        <header>
          <a class="skip" href="#main-content">
            Skip to content
          </a>
          <a class="brand" href={home.url}>
            {home.title}
          </a>
          <Search root={root} client:interaction />
          <Theme client:interaction />
          <button type="button" class="menu" popovertarget="site-pages" aria-label="Pages">
            ☰
          </button>
        </header>
        <Sidebar pages={pages} path={path} />
        <main id="main-content" data-pagefind-body>
          {children}
        </main>
        <Contents />
      </body>
    </html>
  )
}
