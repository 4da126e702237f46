/** A file that the option `convert` makes a page of. */
export interface SourcePage {
  /** The source's path, from the working folder. */
  readonly filename: string
  /** The path that a visitor asks for. */
  readonly url: string
  /** The source, without its front matter. Its line ends are `\n`. */
  readonly text: string
  /** The YAML or TOML at the top of the source. It is empty if there is none. */
  readonly frontMatter: Record<string, unknown>
}

/** What a converter and `generate` are told of the site, and may ask for. */
export interface SiteContext {
  /** All sources of the option `convert`. One build gives one array, which can be the key of a cache. */
  readonly pages: readonly SourcePage[]
  /** The start of each page's `url`. */
  readonly base: string
  /** The keys of the registered components. */
  readonly keys: readonly string[]
  readonly isDev: boolean
  /** Makes the result depend on a file or a folder. Returns the absolute path, taken from the page's source, or for `generate` from the working folder. */
  dependOn(path: string | URL): string
}

/** What a converter is told of its page, and may ask for. */
export interface ConvertedPage extends SourcePage, SiteContext {
  /** Returns the URL of a hashed asset with this content. */
  emit(name: string, content: string | Uint8Array): string
  /** Gives a warning. `line` is a line of `text`, from 1. */
  warn(message: string, line?: number): void
}

/** A page's HTML, with `data` to lie over the option's. `null` is no page. */
export type ConverterResult = string | { html: string; data?: object | undefined } | null

export type Converter = (text: string, page: ConvertedPage) => ConverterResult | Promise<ConverterResult>

/** The converters, by extensions such as `.md`. */
export type Converters = Record<string, Converter>

/** A file with no source. HTML is rendered as a page, and anything else is written as it is. */
export interface GeneratedFile {
  /** Its path in the output, such as `tags/tea.html`. */
  path: string
  content: string | Uint8Array
  /** For a page, this lies over the option `data`. */
  data?: object | undefined
  /** For a page that is made from a file, that file. Messages name it, and components take paths from it. */
  filename?: string | undefined
}

export type Generate = (site: SiteContext) => readonly GeneratedFile[] | Promise<readonly GeneratedFile[]>
