/** What a tab and the dev server say to each other, over Vite's channel. */

/** All that our own Vite serves is under this path. */
export const VITE_BASE = '/__competent/'
/** The attribute of the dev client's script tag that holds a `PageState`. */
export const STATE = 'data-competent-page'
/** The attribute that marks the links to components' styles. */
export const STYLE = 'data-competent-style'

export interface PageState {
  /** The server's version when the page was rendered. */
  version: number
  /** The page's source file or path. A page that failed has none, and reloads after any change. */
  source?: string | undefined
  /** A hash of the page's source, if that has a live-reload script of its own. */
  digest?: string | undefined
  islandKeys: string[]
  staticKeys: string[]
  failures: string[]
  /** The start of the assets' URLs. */
  prefix: string
}

export interface Question extends PageState {
  /** The keys of the islands that have hydrated. */
  hydrated: string[]
}

export interface Answer {
  version: number
  reload?: boolean
  /** The URLs of the components' styles. */
  styles?: string[]
  /** A stylesheet among the pages has changed. */
  pageStyles?: boolean
  failures?: string[]
}
