import type { Config } from 'competent/build'
import type { MarkdownIt } from 'markdown-it'

/** The path of a page's source or of a folder, or a group of those. */
export type SidebarItem = string | { title: string; items: readonly SidebarItem[] }

export interface DocsOptions extends Config {
  /** The site's name. Default: the `name` in package.json, or else the home page's title. */
  title?: string
  /** Where the site is published, for a sitemap and canonical links. Its path is the default of `base`. */
  url?: string
  /** Links for the top bar. A `url` may be the path of a page's source. */
  nav?: readonly { title: string; url: string }[]
  /** Default: all pages, with a group for each folder. */
  sidebar?: readonly SidebarItem[]
  /** Gets markdown-it, to add plugins. */
  markdown?(markdown: MarkdownIt): unknown
}
