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

/** What a converter is told of its page, and may ask for. */
export interface ConvertedPage extends SourcePage {
  /** All pages that are converted, this one too. One build gives one array, which can be the key of a cache. */
  readonly pages: readonly SourcePage[]
  /** Makes the page depend on a file or a folder. Returns the absolute path, taken from the page's source. */
  dependOn(path: string | URL): string
  /** Returns the URL of a hashed asset with this content. */
  emit(name: string, content: string | Uint8Array): string
  /** Gives a warning. `line` is a line of `text`, from 1. */
  warn(message: string, line?: number): void
}

/** Returns the page's HTML. */
export type Converter = (text: string, page: ConvertedPage) => string | Promise<string>

/** The converters, by extensions such as `.md`. */
export type Converters = Record<string, Converter>
