/** What the kit's converter gives its components, as `data`. A `url` is relative to the site's root. */

/** A page, or a group of entries. */
export interface Entry {
  title: string
  url?: string
  items?: Entry[]
}

export interface PageData {
  site: string
  title: string
  description: string
  url: string
  /** Leads from the page to the site's root. */
  root: string
  canonical?: string | undefined
  editUrl: string
  /** These URLs are complete. */
  nav: { title: string; url: string }[]
  previous?: Entry | undefined
  next?: Entry | undefined
}
