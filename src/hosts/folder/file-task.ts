import { readFileSync, rmSync, statSync } from 'node:fs'
import { isMainThread } from 'node:worker_threads'
import { PageFile } from '../../charset/file.js'
import { type Assets, foldersOf } from '../../compile/compiled.js'
import type { CompiledComponents } from '../../compile/components/components.js'
import { diagnose, type Finding, shortPath } from '../../node/diagnostics.js'
import { hash } from '../../node/hash.js'
import { isWithin, type Path, toPath } from '../../node/paths.js'
import { stampOf } from '../../node/stamp.js'
import { inlineTexts } from '../../project/inline-styles.js'
import { linkPage, takesEveryPage, type Unlinked } from '../../project/link-page.js'
import type { SiteLinks } from '../../project/linker.js'
import { stampOfRead } from '../../project/reads.js'
import { formatOf, renderBytes } from '../../project/render-page.js'
import type { Usage } from '../../project/usage.js'
import type { Conversion } from './convert/conversion.js'
import { linkedModules } from './imported-files.js'
import type { Staged } from './output/folder.js'
import type { Recorded } from './output/record.js'
import { stash, stashCopy } from './output/scratch.js'
import { type Placement, placementOf } from './placement.js'
import type { FolderSettings } from './settings.js'

export interface FileTask {
  /** The file's path in the input and in the output. */
  name: string
  /** The file's recorded `source`, if the file may be skipped. */
  known?: string | undefined
}

/** A page with islands, or any under `everyPage`, waits for the bundle, whose name is known only when all pages are. */
export interface Waiting extends Omit<Unlinked, 'html'>, Pick<Recorded, 'source' | 'reads'> {
  /** The rendered page, or the file in the scratch folder that holds it. */
  content: Uint8Array | string
  encoding: string
}

export interface Outcome {
  name: string
  /** `staged`, `waiting` and `untouched` are all unset if the file was skipped. */
  staged?: Staged
  waiting?: Waiting
  /** A page of a build in place that has nothing to render. */
  untouched?: { usage: Usage; linksAssets: boolean }
  failures?: Finding[]
  emitted?: Assets | undefined
}

/** What a thread needs besides the components. */
export interface TaskContext {
  settings: FolderSettings
  scratch: Path
  /** The names of the files that `importedModules` gives. */
  modules: string[]
  /** Changes when the components or the options do. */
  fingerprint: string
}

/** A hash that changes when the tags of a waiting page would. */
export const versionOf = ({ scripts, everyPage }: SiteLinks): string =>
  hash(JSON.stringify([scripts?.entry, everyPage]))

/** How many bytes of waiting pages are kept in memory. */
const MOST_HELD = 32 * 2 ** 20

/** Turns files of the input into files in the scratch folder. */
export class FileRunner {
  readonly #components: CompiledComponents
  readonly #context: TaskContext
  readonly #placement: Placement
  readonly #amongSources: boolean
  readonly #inline: SiteLinks['inline']
  readonly #stamps = new Map<Path, string>()
  readonly #conversion: Conversion
  #bytesHeld = 0

  constructor(components: CompiledComponents, context: TaskContext, conversion: Conversion) {
    this.#conversion = conversion
    const { settings } = context
    this.#components = components
    this.#context = context
    this.#inline = settings.inlineStyles ? inlineTexts(components.compiled.assets) : undefined
    this.#placement = placementOf(settings, context.fingerprint)
    this.#amongSources = [settings.input, ...foldersOf(settings.components)].some((folder) =>
      isWithin(folder, settings.out),
    )
  }

  /** The stamp of what a page depends on. It is taken once in a build, since many pages may share one file. */
  stampOf(path: Path): string {
    if (!this.#stamps.has(path))
      this.#stamps.set(path, stampOfRead(path, this.#context.settings.outputs ?? []))
    return this.#stamps.get(path) as string
  }

  /** The promise never rejects. */
  run(task: FileTask): Promise<Outcome> {
    return this.#reporting(task.name, (path) => this.#run(task, path))
  }

  /** Gives a waiting page its styles and script. */
  finish(
    name: string,
    { source, reads, content, encoding, ...page }: Waiting,
    links: SiteLinks,
  ): Promise<Outcome> {
    return this.#reporting(name, async (original) => {
      const isOnDisk = typeof content === 'string'
      const saved = new PageFile(
        isOnDisk ? readFileSync(content) : (content as Buffer),
        false,
        false,
        encoding,
      )
      if (isOnDisk) rmSync(content)
      const html = this.#link(name, { ...page, html: saved.text }, links)
      return this.#stage(original, saved.write(html), {
        source,
        reads,
        usage: page.usage,
        links: versionOf(links),
      })
    })
  }

  #link(name: string, page: Unlinked, links: SiteLinks): string {
    const { base } = this.#context.settings
    const { html, problem } = linkPage(links, page, { base, path: name })
    if (problem) page.usage.warnings.push({ file: shortPath(this.#conversion.pathOf(name)), problem })
    return html
  }

  async #reporting(name: string, work: (path: string) => Promise<Omit<Outcome, 'name'>>): Promise<Outcome> {
    const path = this.#conversion.pathOf(name)
    try {
      return { name, ...(await work(path)) }
    } catch (error) {
      return { name, failures: diagnose(shortPath(path), error) }
    }
  }

  async #run({ name, known }: FileTask, path: string): Promise<Omit<Outcome, 'name'>> {
    const { settings, scratch, fingerprint, modules } = this.#context
    const format = formatOf(name)
    if (!format) {
      // A tool may pin a file's mtime, but not its ctime.
      const source = `${stampOf(path)}:${statSync(path).ctimeMs}`
      if (source === known) return {}
      const copy = stashCopy(scratch, path)
      return { staged: { path: copy, written: { source, stamp: stampOf(copy) } } }
    }
    // A converter runs in each build, since nothing tells what its code depends on. Only rendering is skipped.
    const converted = this.#conversion.has(name) && (await this.#conversion.convert(name))
    const page = converted
      ? { bytes: Buffer.from(converted.html), source: fingerprint + converted.version }
      : this.#placement.read(path, known)
    if (!page || (converted && page.source === known)) return {}

    const { bytes, source } = page
    const file = shortPath(path)
    const stamps = new Map<Path, string>()
    const onRead = (read: Path): void => {
      stamps.set(read, this.stampOf(read))
    }
    const info = {
      file,
      format,
      place: { base: settings.base, path: name },
      files: { onRead },
      awaitsLoader: true,
    }
    const rendered = await (converted
      ? converted.render(this.#components, info)
      : renderBytes(this.#components, bytes, info, settings))
    const { html, usage, saved, loader } = rendered
    if (modules.length > 0) usage.modules = linkedModules(html, name, modules, settings.base)
    // No file has this stamp, so `--incremental` tries the failed component again.
    if (rendered.hasFallback && !settings.inPlace) stamps.set(toPath(path), 'failed')
    const made = { source, usage, ...(stamps.size > 0 && { reads: [...stamps] }) }
    const emitted = usage.emitted && rendered.emitted
    const isLinked = this.#placement.isRendered(html)
    if (isLinked && usage.instances > 0)
      throw new Error('This page has been rendered before, but holds registered tags. Generate it again.')
    const waits = usage.islands > 0 || (settings.everyPage && !isLinked && takesEveryPage(rendered, name))
    const damage = waits && usage.instances === 0 && saved.findDamage()
    if (damage)
      usage.warnings.push({ file, problem: `It does not get the links of everyPage. ${damage.problem}` })
    if (waits && !damage)
      return {
        emitted,
        waiting: {
          ...made,
          loader,
          content: this.#hold(saved.write(html)),
          encoding: saved.charset.encoding,
        },
      }
    if (rendered.isChanged || converted)
      return {
        emitted,
        ...this.#stage(path, saved.write(this.#link(name, rendered, { inline: this.#inline })), made),
      }
    return this.#placement.writesEveryPage
      ? this.#stage(path, bytes, { source, usage })
      : { untouched: { usage, linksAssets: isLinked } }
  }

  #hold(page: Uint8Array): Waiting['content'] {
    this.#bytesHeld += page.length
    // A worker's pages would have to be copied to the main thread, and there may be several workers.
    return isMainThread && this.#bytesHeld <= MOST_HELD ? page : stash(this.#context.scratch, page)
  }

  #stage(original: string, bytes: Uint8Array, known: Omit<Recorded, 'stamp'>): Omit<Outcome, 'name'> {
    const path = stash(this.#context.scratch, bytes)
    this.#placement.keepMode(path, original)
    const written = { ...known, stamp: stampOf(path), ...(this.#amongSources && { hash: hash(bytes) }) }
    return { staged: { path, written } }
  }
}
