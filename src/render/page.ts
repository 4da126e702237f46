import { awaitsFrontMatter, frontMatterLength } from '../scan/front-matter.js'
import type { ScanOptions } from '../scan/scanner.js'
import type { Charset } from '../shared/charset/charset.js'
import type { Props } from '../shared/match-props.js'
import type { PartSender } from './effects.js'
import { AfterPage } from './element/after-page.js'
import { withScriptsInEncoding } from './element/script-encoding.js'
import type { RawDiagnostic } from './engine/errors.js'
import { withoutInertMarks } from './engine/inert-tags.js'
import type { Registry } from './engine/registry.js'
import { Rendering } from './engine/rendering.js'
import { parseFrontMatter } from './front-matter.js'
import type { RenderSettings } from './options.js'

/** Without `level`, the problem is a warning. */
export type Warn = (
  offset: number,
  problem: string,
  level?: Pick<RawDiagnostic, 'hint' | 'isFailure'>,
) => void

/** One call of `render` or `stream`. */
export class Page extends Rendering {
  declare readonly options: RenderSettings
  readonly registry: Registry
  readonly scanning: ScanOptions
  /** How often each key was rendered. */
  readonly used = new Map<string, number>()
  /** The attribute names of the last instances, by position. */
  readonly recentNames: string[] = []

  hasIslands = false
  /** The ids of the signals that islands were given. */
  signals: Map<object, string> | undefined

  /** Set if the page is to get warnings. */
  readonly warn: Warn | undefined
  /** How many `client:` attributes of the page's own text have been read. */
  triggers = 0
  /** Whether paragraphs are repaired: in HTML, unless `p` is a key. */
  readonly repairsParagraphs: boolean

  /** Whether a doctype has been seen, if the page is to get warnings. */
  hasDoctype = false

  /** Set if a component with `afterPage` is registered. */
  readonly afterPage: AfterPage | undefined
  /** Set in a stream that sends deferred parts late. */
  parts: PartSender | undefined
  /** Set if the page came as bytes. */
  readonly charset: Charset | undefined

  /** The page from its start on, for as long as that may be front matter. */
  #start = ''
  #frontMatter: Props | undefined

  constructor(registry: Registry, settings: RenderSettings, charset?: Charset, warn?: Warn) {
    super(settings, registry.keys)
    this.charset = charset
    this.warn = warn
    this.repairsParagraphs = settings.format === 'html' && !registry.components.has('p')
    this.registry = registry
    this.afterPage =
      registry.afterPage.size > 0
        ? new AfterPage(
            settings,
            (text) => this.parts?.withResults(text) ?? text,
            (text) => this.decode(text),
          )
        : undefined
    this.scanning = { keys: registry.keys, format: settings.format, voids: true }
  }

  /** Takes each part of the page before it is rendered. */
  read(part: string): void {
    if (awaitsFrontMatter(this.#start)) this.#start += part
  }

  /** Throws if it has a mistake. */
  get frontMatter(): Props {
    this.#frontMatter ??=
      parseFrontMatter(this.decode(this.#start.slice(0, frontMatterLength(this.#start)))) ??
      parseFrontMatter(this.options.workspace?.readSource?.() ?? '') ??
      {}
    return this.#frontMatter
  }

  /** The options for scanning the page itself. Components' output is scanned with `scanning`. */
  get scanningInput(): ScanOptions {
    const { keys, format, voids } = this.scanning
    const { warn } = this
    const onStrayEnd =
      warn &&
      ((key: string, offset: number) =>
        warn(
          offset,
          `</${key}> has no start tag. Remove it, or write <${key}> before it, without a slash at its end.`,
        ))
    return { keys, format, voids, onStrayEnd }
  }

  /** The characters of a part of the page. */
  decode(part: string): string {
    return this.charset?.decode(part) ?? part
  }

  /** Makes a component's output a part of the page. Throws if the page's encoding cannot express it. */
  encode(output: string): string {
    const text = this.hasInertTags ? withoutInertMarks(output) : output
    return this.charset ? this.charset.encode(withScriptsInEncoding(text, this.charset)) : text
  }

  /**
   * Splits the rendered keys into those of islands and those of static instances. `islands` has one key for each
   * island.
   */
  keysBeside(islands: string[]): { islandKeys: string[]; staticKeys: string[] } {
    const statics = new Map(this.used)
    for (const key of islands) statics.set(key, (statics.get(key) ?? 0) - 1)
    const staticKeys = [...statics].flatMap(([key, count]) => (count > 0 ? key : []))
    return { islandKeys: [...new Set(islands)], staticKeys }
  }

  /** Stops the page when the caller's signal aborts. Returns how to stop listening. */
  follow(onAbort: (reason: unknown) => void): () => void {
    const { signal } = this.options
    const abort = (): void => onAbort(this.stop(signal?.reason))
    if (signal?.aborted) abort()
    else signal?.addEventListener('abort', abort)
    return () => signal?.removeEventListener('abort', abort)
  }
}
