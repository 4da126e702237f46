/** Runs the user's converters and `generate`, for one build or one request. */
import { readFileSync } from 'node:fs'
import type { Assets } from '../../compile/compiled.js'
import type { CompiledComponents } from '../../compile/components/components.js'
import {
  diagnose,
  diagnosticAt,
  Failed,
  framesOf,
  type RawDiagnostic,
  shortPath,
} from '../../compile/diagnostics.js'
import { emitsToOf, PageFiles } from '../../project/page-files.js'
import { relocate } from '../../project/relocate.js'
import { type PageInfo, renderBytes } from '../../project/render-page.js'
import { urlOf } from '../../project/urls.js'
import { describe } from '../../render/engine/errors.js'
import { emittedName } from '../../render/engine/workspace.js'
import { FrontMatterError, parseFrontMatter } from '../../render/front-matter.js'
import { frontMatterLength } from '../../scan/front-matter.js'
import { Locator } from '../../scan/lines.js'
import { PageFile } from '../../shared/charset/file.js'
import type { Props } from '../../shared/match-props.js'
import { attempt } from '../../shared/maybe.js'
import { hash } from '../../shared/node/hash.js'
import { join, type Path, toPath } from '../../shared/node/paths.js'
import type { FolderSettings } from '../settings.js'
import { describeValue } from './describe-value.js'
import { generateFiles } from './generate.js'
import { converterOf } from './names.js'
import type {
  ConvertedPage,
  ConverterResult,
  Converters,
  GeneratedFile,
  SiteContext,
  SourcePage,
} from './types.js'

interface Source {
  /** With its front matter, and without. */
  whole: string
  text: string
  frontMatter: Props
}

/** A page that has been converted, and is still to be rendered. */
export interface Converted {
  /** Changes when anything does that the page is made from. */
  version(): string
  /** As `renderBytes`, with each diagnostic at its place in the source. */
  render(components: CompiledComponents, info: PageInfo): ReturnType<typeof renderBytes>
}

/** Throws `Failed` for a mistake in the encoding or the front matter. */
function readSource(file: string): Source {
  const saved = new PageFile(readFileSync(file), true)
  const whole = saved.charset
    .decode(saved.text)
    .replace(/^\uFEFF/, '')
    .replace(/\r\n?/g, '\n')
  const damage = saved.findDamage()
  if (damage) throw new Failed([diagnosticAt(file, new Locator(whole), damage.offset, damage.problem)])
  try {
    return { whole, text: whole.slice(frontMatterLength(whole)), frontMatter: parseFrontMatter(whole) ?? {} }
  } catch (error) {
    if (!(error instanceof FrontMatterError)) throw error
    throw new Failed([diagnosticAt(file, error.place.locator, error.place.offset, error.message)])
  }
}

/** What a page is rendered from, in the place of a file's bytes. */
interface Made {
  file: string
  /** The file that components take paths from. */
  source: string | undefined
  html: string | Uint8Array
  data: object | undefined
  /** The source, if the page is converted. */
  whole?: string
  emitted?: Assets
  warnings?: RawDiagnostic[]
}

function converted(
  settings: FolderSettings,
  { file, source, html, data, whole, emitted = new Map(), warnings = [] }: Made,
): Converted {
  const moved = (diagnostics: RawDiagnostic[]): RawDiagnostic[] =>
    relocate(diagnostics, file, `${html}`, whole)
  const page = data
    ? { ...settings.page, data: { ...(settings.page.data as object), ...data } }
    : settings.page
  return {
    version: () =>
      hash(html) + hash(describeValue([whole, data, JSON.stringify(warnings), [...emitted.keys()]])),
    async render(components, info) {
      const files = { ...info.files, source, emitted, readSource: () => whole }
      const rendered = await renderBytes(
        components,
        Buffer.from(html),
        { ...info, files },
        { ...settings, page },
      ).catch((error) => Promise.reject(new Failed(moved(diagnose(file, error)))))
      rendered.manifest.warnings = [...warnings, ...moved(rendered.manifest.warnings)]
      return rendered
    },
  }
}

export class Conversion {
  /** What `generate` has given, once it has run. */
  generated = new Map<string, GeneratedFile>()
  readonly #settings: FolderSettings
  readonly #sources: ReadonlyMap<string, string>
  readonly #keys: string[]
  #pages: SourcePage[] | undefined

  /** `sources` has the source's name for each page that is converted. */
  constructor(
    settings: FolderSettings,
    sources: ReadonlyMap<string, string> = new Map(),
    components?: CompiledComponents,
  ) {
    this.#settings = settings
    this.#sources = sources
    this.#keys = [...(components?.registry.components.keys() ?? [])]
  }

  has(name: string): boolean {
    return this.#sources.has(name) || this.generated.has(name)
  }

  /** The source of an output file, whether it is converted, rendered or copied. A generated one goes by its own name. */
  pathOf(name: string): Path {
    const generated = this.generated.get(name)
    if (generated) return toPath(generated.filename ?? name)
    return join(this.#settings.input, this.#sources.get(name) ?? name)
  }

  /** Runs `generate`. `files` are the site's other files, and `onRead` gets what it depends on. Throws `Failed`. */
  async generate(files: ReadonlyMap<string, Path>, onRead?: (path: Path) => void): Promise<void> {
    const context = this.#context(new PageFiles({ onRead }), onRead)
    this.generated = await generateFiles(this.#settings, context, files)
  }

  /** `onRead` gets what the converter depends on. Returns nothing if the source is no page. Throws `Failed`. */
  async convert(name: string, onRead?: (path: Path) => void): Promise<Converted | undefined> {
    const settings = this.#settings
    const file = shortPath(this.pathOf(name))
    const generated = this.generated.get(name)
    if (generated)
      return converted(settings, {
        file,
        source: generated.filename,
        html: generated.content,
        data: generated.data,
      })

    const { whole, text, frontMatter } = readSource(file)
    const files = new PageFiles({ source: file, emitsTo: emitsToOf(settings), onRead })
    const warnings: RawDiagnostic[] = []
    const page: ConvertedPage = Object.assign(this.#context(files, onRead), {
      filename: file,
      url: urlOf(settings.base, name),
      text,
      frontMatter,
      emit: (asset: string, content: string | Uint8Array) => files.emit(emittedName(asset, content), content),
      warn(message: string, line?: number) {
        const start = line && [...text.matchAll(/(?<=^|\n)/g)][line - 1]
        const offset = start ? whole.length - text.length + start.index : undefined
        const problem = `${message}`
        warnings.push(
          offset === undefined ? { file, problem } : diagnosticAt(file, new Locator(whole), offset, problem),
        )
      },
    })
    let result: ConverterResult
    try {
      result = await converterOf(file, settings.convert as Converters)(text, page)
    } catch (error) {
      throw new Failed([{ file, problem: `convert failed: ${describe(error)}`, stack: framesOf(error) }])
    }
    if (result === null) return undefined
    const { html, data } = typeof result === 'object' ? result : { html: result, data: undefined }
    if (typeof html !== 'string')
      throw new Failed([{ file, problem: `convert must return HTML as a string, and gave ${typeof html}.` }])
    return converted(settings, { file, source: file, html, data, whole, warnings, emitted: files.emitted })
  }

  #context(files: PageFiles, onRead?: (path: Path) => void): SiteContext {
    const { listed, input, base, isDev } = this.#settings
    const allPages = (): SourcePage[] => {
      for (const path of listed ?? [input]) onRead?.(path)
      this.#pages ??= [...this.#sources.keys()].map((each) => this.#listed(each))
      return this.#pages
    }
    return {
      get pages() {
        return allPages()
      },
      base: urlOf(base, ''),
      keys: this.#keys,
      isDev,
      dependOn: (path) => files.dependOn(path),
    }
  }

  /** A source is read when a converter asks for it. One with a mistake is empty here, and fails as its own page. */
  #listed(name: string): SourcePage {
    const filename = shortPath(this.pathOf(name))
    let source: Source | undefined
    const read = (): Source => {
      source ??= attempt(
        () => readSource(filename),
        () => ({ whole: '', text: '', frontMatter: {} }),
      ) as Source
      return source
    }
    return {
      filename,
      url: urlOf(this.#settings.base, name),
      get text() {
        return read().text
      },
      get frontMatter() {
        return read().frontMatter
      },
    }
  }
}
