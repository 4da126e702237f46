import { type ComponentChildren, h, type VNode } from 'preact'
import pageScript from './_browser/page.js?url&no-inline'
import themeScript from './_browser/theme.js?url&no-inline'
import icon from './_icon.svg?no-inline'
import type { Entry, PageData } from './_page-data.js'
import { Search } from './_search.js'
import { Sidebar } from './_sidebar.js'
import './theme.css'
import './layout.css'
import './text.css'

interface Props {
  page: PageData
  sidebar: Entry[]
  children?: ComponentChildren
}

const Neighbour = ({ to, rel, root }: { to?: Entry; rel: 'prev' | 'next'; root: string }) =>
  to && (
    <a rel={rel} href={root + to.url}>
      <small>{rel === 'prev' ? 'Previous' : 'Next'}</small> {to.title}
    </a>
  )

export default function Layout({ page, sidebar, children }: Props): VNode {
  const { site, title, description, url, root, editUrl, canonical, nav } = page
  const links = nav.map((link) => (
    <a key={link.url} href={link.url}>
      {link.title}
    </a>
  ))
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{title.toLowerCase() === site.toLowerCase() ? title : `${title} | ${site}`}</title>
        {description && <meta name="description" content={description} />}
        {canonical && <link rel="canonical" href={canonical} />}
        <link rel="icon" href={icon} />
        <script src={themeScript} />
        <script src={pageScript} defer />
        {h('doc-head', {})}
      </head>
      <body>
        <header class="bar">
          <a class="skip" href="#_main">
            Skip to content
          </a>
          <a class="brand" href={root}>
            {site}
          </a>
          {links.length > 0 && (
            <nav class="links" aria-label="Site">
              {links}
            </nav>
          )}
          <Search root={root} />
          <button type="button" class="theme" aria-label="Switch between light and dark" />
          <button type="button" class="menu" popovertarget="_pages" aria-label="Pages" />
        </header>
        {/* On a phone it is a popover, which opens with no script. */}
        <nav id="_pages" class="pages" aria-label="Pages" popover="auto">
          {links.length > 0 && <div class="links">{links}</div>}
          <Sidebar entries={sidebar} root={root} current={url} />
        </nav>
        {h('doc-contents', {})}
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
