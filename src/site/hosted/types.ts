/** The types of `createSite`, for generators that hold their pages in memory. */
import type { Remarks } from '../../compile/diagnostics.js'
import type { SiteOptions } from '../../project/options.js'
import type { Format } from '../../scan/scanner.js'

export interface CreateSiteOptions extends SiteOptions {
  /**
   * The keys that may be islands, besides the components in the folder `islands`. With it the script is made once, so
   * pages may be linked one by one. Default: any component, and the script has those of the pages that are linked together.
   */
  islands?: readonly string[]
  /** The generator's output folder, in which Tailwind is to find no class names. Nothing is written to it. */
  out?: string
}

export interface SitePageOptions {
  /** The page's place in the output, such as `guide/index.html`. It gives the page's URL. */
  path: string
  /** The page's source file, for messages. If the rendered text differs from that file, a message has a line only if its tag is found in the file. Default: `path`. */
  filename?: string
  /** The format of the source. Default: that of `path`, or else HTML. */
  format?: Format
  /** The page's own data, in place of the site's. */
  data?: unknown
  /** Starts every id. Give each page that another will hold its own. Default `'c'`, and for a fragment one made from its path. */
  idPrefix?: string
  /** Gives a copy of the page the ids that a later step will give its headings, so that `useMeta().page` has them. */
  withIds?(html: string): string | Promise<string>
}

/** What `link` needs of a page. To change the page, copy it with another `html`. */
export interface LinkablePage {
  /** The page, with no script or stylesheet of ours yet. */
  html: string
  /**
   * What the page uses. It is plain data, whose shape may change between releases. For a page that holds the HTML of
   * others it is a list: its own `needs`, and then theirs.
   */
  readonly needs: object
}

export interface SitePage extends LinkablePage, Remarks {}

export interface Linked extends Remarks {
  /** The finished texts, in the order of the pages. */
  pages: string[]
  /** The scripts, styles and imported files of these pages, by their path in the output. */
  assets: Map<string, Uint8Array>
}

export interface Site {
  /** Renders one page. It rejects with an error whose `failures` are all that is wrong with the page, or with the components. */
  render(source: string, options: SitePageOptions): Promise<SitePage>
  /** Adds the tags for scripts and styles to pages, as the generator has left them. It writes nothing. */
  link(pages: readonly LinkablePage[]): Promise<Linked>
  /** The absolute paths of the files and folders to watch. It may change with each `reload`. */
  readonly inputs: string[]
  /** Reads the components again. Render all pages again after it. If the components do not compile, `render` says why. */
  reload(): Promise<void>
  /** Calls back after each change to one of `inputs`, once the site has reloaded. A promise that it returns is awaited before the next call. */
  watch(onChange: () => unknown): void
  /** Ends `watch`, and removes the site's temporary files. */
  close(): Promise<void>
}
