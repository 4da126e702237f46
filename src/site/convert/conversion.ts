/** Runs the user's converters, for one build or one request. */
import { readFileSync } from 'node:fs'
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
import { join, type Path } from '../../shared/node/paths.js'
import type { FolderSettings } from '../settings.js'
import { converterOf } from './names.js'
import type { ConvertedPage, Converters, SourcePage } from './types.js'

interface Source {
  /** With its front matter, and without. */
  whole: string
  text: string
  frontMatter: Props
}

/** A page that has been converted, and is still to be rendered. */
export interface Converted {
  html: string
  /** Changes when anything does that the converter has given. */
  version: string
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

export class Conversion {
  readonly #settings: FolderSettings
  readonly sources: ReadonlyMap<string, string>
  #pages: SourcePage[] | undefined

  /** `sources` has the source's name for each page that is converted. */
  constructor(settings: FolderSettings, sources: ReadonlyMap<string, string> = new Map()) {
    this.#settings = settings
    this.sources = sources
  }

  has(name: string): boolean {
    return this.sources.has(name)
  }

  /** The source of an output file, whether it is converted, rendered or copied. */
  pathOf(name: string): Path {
    return join(this.#settings.input, this.sources.get(name) ?? name)
  }

  /** `onRead` gets what the converter depends on. Throws `Failed`. */
  async convert(name: string, onRead?: (path: Path) => void): Promise<Converted> {
    const settings = this.#settings
    const file = shortPath(this.pathOf(name))
    const { whole, text, frontMatter } = readSource(file)
    const files = new PageFiles({ source: file, emitsTo: emitsToOf(settings), onRead })
    const warnings: RawDiagnostic[] = []
    const allPages = (): SourcePage[] => {
      for (const path of settings.listed ?? [settings.input]) onRead?.(path)
      this.#pages ??= [...this.sources.keys()].map((each) => this.#listed(each))
      return this.#pages
    }
    const page: ConvertedPage = {
      filename: file,
      url: urlOf(settings.base, name),
      text,
      frontMatter,
      get pages() {
        return allPages()
      },
      dependOn: (path) => files.dependOn(path),
      emit: (asset, content) => files.emit(emittedName(asset, content), content),
      warn(message, line) {
        const start = line && [...text.matchAll(/(?<=^|\n)/g)][line - 1]
        const offset = start ? whole.length - text.length + start.index : undefined
        const problem = `${message}`
        warnings.push(
          offset === undefined ? { file, problem } : diagnosticAt(file, new Locator(whole), offset, problem),
        )
      },
    }
    let html: string
    try {
      html = await converterOf(file, settings.convert as Converters)(text, page)
    } catch (error) {
      throw new Failed([{ file, problem: `convert failed: ${describe(error)}`, stack: framesOf(error) }])
    }
    if (typeof html !== 'string')
      throw new Failed([{ file, problem: `convert must return HTML as a string, and gave ${typeof html}.` }])

    const moved = (diagnostics: RawDiagnostic[]): RawDiagnostic[] => relocate(diagnostics, file, html, whole)
    async function render(components: CompiledComponents, info: PageInfo) {
      const more = { ...info.files, emitted: files.emitted, readSource: () => whole }
      const rendered = await renderBytes(
        components,
        Buffer.from(html),
        { ...info, files: more },
        settings,
      ).catch((error) => Promise.reject(new Failed(moved(diagnose(file, error)))))
      rendered.manifest.warnings = [...warnings, ...moved(rendered.manifest.warnings)]
      return rendered
    }
    return {
      html,
      version: hash(html) + hash(JSON.stringify([whole, warnings, [...files.emitted.keys()]])),
      render,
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
