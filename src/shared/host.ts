/** The types that `competent/component` and the renderer share. */
import type { ComponentChildren } from 'preact'

/** How a component steers its own instance. */
export interface MetaMethods {
  /** Marks the instance for the browser. `props` replace the attributes there. */
  export(should?: boolean, props?: Record<string, unknown>): void
  /** Keeps the element's source, whatever the component then returns or throws. */
  skipRender(): void
  /** Indents the output by two spaces, breaking at `lineLength` (default 40). */
  setPretty(on: boolean, lineLength?: number): void
  /** If the output is empty, also drops the line end and indent before the element. */
  removeLine(should?: boolean): void
  /** Whether the output is scanned for registered tags, and whether for the instance's own key too. */
  renderAgain(doRender?: boolean, recursive?: boolean): void
  /** Gives the rule's `getContext` a value for this instance's children. */
  setChildContext(context: unknown): void
}

export interface Heading {
  /** From 1 to 6. */
  level: number
  /** Its text, without what is `aria-hidden` and without a permalink. */
  text: string
  /** Its content as written, in the page's format. */
  source: string
  /** The heading's own id. In Markdown, a heading with none gets the slug that GitHub gives it. */
  id: string | undefined
}

/** A rendered page, without the components that have `afterPage`. */
export interface FinishedPage {
  text: string
  headings: Heading[]
  /** The last heading before the element. It is one of `headings`. */
  section: Heading | undefined
}

export interface Meta<Data = unknown> extends MetaMethods {
  /** The element's content, as written. */
  readonly source: string
  /** The element's content as a browser reads its text: with no tags, and with entities decoded. */
  readonly text: string
  /** The `data` option. */
  readonly data: Data
  readonly filename: string | undefined
  /** The path and query that a visitor asks for. In the browser, those of `location`. */
  readonly url: string | undefined
  /** Set on the server, for a component that has `afterPage`. */
  readonly page: FinishedPage | undefined
  /** Aborts when the instance's result is no longer wanted. */
  readonly signal: AbortSignal
  /** The YAML or TOML at the top of the page's source. It is empty if there is none. */
  readonly frontMatter: Record<string, unknown>
  /**
   * Makes the page depend on a file, on all that is under a folder, or on its being missing. Returns the absolute path,
   * taken from the page's source file. It reads and publishes nothing.
   */
  dependOn(path: string | URL): string
  /** Returns the URL of a hashed asset with this content. Only the last segment of `name` counts. */
  emit(name: string, content: string | Uint8Array): string
  /** Gives a warning at the element's place. */
  warn(message: string): void
}

/** The instance being rendered, as found in Preact's context under `HOST`. */
export interface Host {
  readonly meta: Meta
  /** The markup to write for `raw()`. */
  raw?(markup: string): string
  head(children: ComponentChildren): ComponentChildren
}

export const EMIT_IN_ISLAND =
  'an island also renders in the browser, where emit cannot work. Call it in a static parent, and pass the URL as a prop.'

export const HOST = 'competent'

/** In Preact's context, a value sits in the props of its provider. */
export type HostContext<Value = Host> = { [HOST]?: { props: { value: Value } } }
