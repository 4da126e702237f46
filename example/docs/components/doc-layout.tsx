import type { ComponentChildren } from 'preact'
import themeScript from './_browser/theme.js?url&no-inline'
import icon from './_icon.svg?no-inline'
import { Search } from './_search'
import { type Entry, Sidebar } from './_sidebar'
import Contents from './doc-contents'
import './theme.css'
import './layout.css'
import './text.css'

/** What `convert/page.mjs` knows of the page. URLs are relative to `root`. */
interface Page {
  site: string
  title: string
  description: string
  url: string
  root: string
  home: string
  editUrl: string
  previous?: Entry
  next?: Entry
  searchIndex?: string
}

interface Props {
  page: Page
  sidebar: Entry[]
  children?: ComponentChildren
}

const Neighbour = ({ to, rel, root }: { to?: Entry; rel: 'prev' | 'next'; root: string }) =>
  to && (
    <a rel={rel} href={root + to.url}>
      <small>{rel === 'prev' ? 'Previous' : 'Next'}</small> {to.title}
    </a>
  )

export default function Layout({ page, sidebar, children }: Props) {
  const { site, title, description, url, root, editUrl, searchIndex } = page
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{title.toLowerCase() === site.toLowerCase() ? title : `${title} | ${site}`}</title>
        {description && <meta name="description" content={description} />}
        {searchIndex && <meta name="search-index" content={searchIndex} />}
        <link rel="icon" href={icon} />
        <script src={themeScript} />
      </head>
      <body>
        <header class="bar">
          <a class="skip" href="#_main">
            Skip to content
          </a>
          <a class="brand" href={root + page.home}>
            {site}
          </a>
          <Search root={root} home={page.home} />
          <button type="button" class="theme" aria-label="Switch between light and dark">
            ◐
          </button>
          <button type="button" class="menu" popovertarget="_pages" aria-label="Pages">
            ☰
          </button>
        </header>
        <Sidebar entries={sidebar} root={root} current={url} />
        <Contents />
        <main id="_main">
          {children}
          <footer class="page-end">
            {editUrl && <a href={editUrl}>Edit this page</a>}
            <Neighbour to={page.previous} rel="prev" root={root} />
            <Neighbour to={page.next} rel="next" root={root} />
          </footer>
        </main>
      </body>
    </html>
  )
}
