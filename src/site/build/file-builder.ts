import { chmodSync, readFileSync, statSync } from 'node:fs'
import { isMainThread } from 'node:worker_threads'
import { type Assets, pathsOf } from '../../compile/compiled.js'
import type { CompiledComponents } from '../../compile/components/components.js'
import { diagnose, type RawDiagnostic, shortPath } from '../../compile/diagnostics.js'
import { inlineTexts } from '../../project/inline-styles.js'
import { linkPage, takesEveryPage, type Unlinked } from '../../project/link-page.js'
import type { SiteLinks } from '../../project/linker.js'
import type { PageManifest } from '../../project/page-manifest.js'
import { stampOfRead } from '../../project/reads.js'
import { formatOf, renderBytes } from '../../project/render-page.js'
import { withDeclaredIslands } from '../../project/site-bundle.js'
import { linksAssets } from '../../project/urls.js'
import { PageFile } from '../../shared/charset/file.js'
import { hash } from '../../shared/node/hash.js'
import { isWithin, join, type Path } from '../../shared/node/paths.js'
import { stampOf } from '../../shared/node/stamp.js'
import { Conversion } from '../convert/conversion.js'
import { linkedModules } from '../imported-files.js'
import type { Recorded } from '../output/record.js'
import { type Staged, stage } from '../output/scratch.js'
import type { FolderSettings } from '../settings.js'

export interface FileTask {
  /** The file's path in the output. */
  name: string
  /** Its record, if the file may be skipped. */
  known?: Recorded | undefined
}

/**
 * A rendered page that waits for the bundle, which is made after all pages. Pages with islands do, and all under
 * `everyPage`.
 */
interface Waiting extends Omit<Unlinked, 'html'>, Pick<Recorded, 'source' | 'reads'> {
  /** The rendered page, or the file in the scratch folder that holds it. */
  content: Uint8Array | Path
  encoding: string
}

export interface Outcome {
  name: string
  failures?: RawDiagnostic[]
  /** Its converter has given `null`. */
  isNoPage?: boolean
  /** Set for a page. */
  manifest?: PageManifest | undefined
  /** Set if the output is up to date, and so was left alone. */
  skipped?: Recorded
  /** In place, a page with nothing to render that links the assets of an earlier build. */
  linksOldAssets?: boolean
  staged?: Staged
  waiting?: Waiting
  /** The files that its components have made, and no earlier page has. */
  emitted?: Map<string, Staged>
}

/** What a thread needs besides the components. */
export interface BuildContext {
  settings: FolderSettings
  scratch: Path
  /** The source's name for each page that is converted. */
  converted: ReadonlyMap<string, string> | undefined
  /** The names of the files that `importedModules` gives. */
  modules: string[]
  /** Changes when the components or the options do. */
  fingerprint: string
}

/** Changes when the tags of a waiting page would. */
export const versionOf = ({ scripts, everyPage }: SiteLinks): string =>
  everyPage ? hash(JSON.stringify([scripts?.entry, everyPage])) : `${scripts?.entry}`

/** How many bytes of waiting pages are kept in memory. */
const MOST_HELD = 32 * 2 ** 20

/** Turns files of the input into files in the scratch folder. No promise that it returns rejects. */
export class FileBuilder {
  readonly context: BuildContext
  readonly #components: CompiledComponents
  /** @internal */
  readonly conversion: Conversion
  readonly #inline: SiteLinks['inline']
  readonly #isAmongSources: boolean
  readonly #stamps = new Map<Path, string>()
  readonly #stagedAssets = new Set<string>()
  #bytesHeld = 0

  constructor(components: CompiledComponents, context: BuildContext) {
    const { input, out, inlineStyles, shard, everyPage, islands, components: folders } = context.settings
    this.context = context
    // Under `everyPage`, a page of any shard has to hydrate the islands of all.
    this.#components = shard && everyPage ? withDeclaredIslands(components, islands) : components
    this.conversion = new Conversion(context.settings, context.converted, components)
    this.#inline = inlineStyles ? inlineTexts(components.compiled.assets) : undefined
    this.#isAmongSources = [input, ...pathsOf(folders)].some((folder) => isWithin(folder, out))
  }

  /** The stamp of what a page depends on. It is taken once in a build, since many pages may share one file. */
  stampOf(path: Path): string {
    if (!this.#stamps.has(path))
      this.#stamps.set(path, stampOfRead(path, this.context.settings.outputs ?? []))
    return this.#stamps.get(path) as string
  }

  /** The tasks run side by side, so that async components overlap. */
  build(tasks: FileTask[]): Promise<Outcome[]> {
    const build = async (task: FileTask): Promise<Outcome> =>
      this.#isPage(task.name) ? this.#render(task) : this.#copy(task)
    return Promise.all(tasks.map((task) => build(task).catch((error) => this.#failed(task.name, error))))
  }

  /** Gives a waiting page its styles and script. */
  link({ waiting, ...outcome }: Outcome, links: SiteLinks): Outcome {
    if (!waiting) return outcome
    try {
      const { source, reads, content, encoding, ...page } = waiting
      const bytes = typeof content === 'string' ? readFileSync(content) : Buffer.from(content)
      const saved = new PageFile(bytes, false, false, encoding)
      const html = this.#withLinks(outcome.name, { ...page, html: saved.text }, links)
      const facts = { source, reads, manifest: page.manifest, links: versionOf(links) }
      return { ...outcome, staged: this.#stage(outcome.name, saved.write(html), facts) }
    } catch (error) {
      return { ...outcome, ...this.#failed(outcome.name, error) }
    }
  }

  /** Stages those of these assets that this thread has not staged yet. Throws `Failed`. */
  stageAssets(assets: Assets): Map<string, Staged> {
    const fresh = [...assets].filter(([name]) => !this.#stagedAssets.has(name))
    const staged = new Map(fresh.map(([name, bytes]) => [name, this.#stage(name, bytes)]))
    for (const name of staged.keys()) this.#stagedAssets.add(name)
    return staged
  }

  #failed(name: string, error: unknown): Outcome {
    return { name, failures: diagnose(shortPath(this.conversion.pathOf(name)), error) }
  }

  #isPage(name: string): boolean {
    return this.conversion.generated.has(name) ? formatOf(name) === 'html' : formatOf(name) !== undefined
  }

  #copy({ name, known }: FileTask): Outcome {
    const generated = this.conversion.generated.get(name)?.content
    const path = this.conversion.pathOf(name)
    // A tool may pin a file's mtime, but not its ctime.
    const source = generated === undefined ? `${stampOf(path)}:${statSync(path).ctimeMs}` : hash(generated)
    return source === known?.source
      ? { name, skipped: known }
      : {
          name,
          staged: this.#stage(name, generated === undefined ? path : Buffer.from(generated), { source }),
        }
  }

  async #render({ name, known }: FileTask): Promise<Outcome> {
    const { settings, fingerprint, modules } = this.context
    const { base, inPlace, incremental } = settings
    const path = this.conversion.pathOf(name)
    const file = shortPath(path)

    // A converter runs in each build, since nothing tells what its code depends on. Only rendering is skipped.
    const converted = this.conversion.has(name) ? await this.conversion.convert(name) : undefined
    if (!converted && this.conversion.has(name)) return { name, isNoPage: true }
    const bytes = converted ? undefined : readFileSync(path)
    const source =
      fingerprint + (incremental && !inPlace ? (converted?.version() ?? hash(bytes as Buffer)) : '')
    if (known && (inPlace || known.source === source))
      return { name, skipped: known, manifest: known.manifest }

    const stamps = new Map<Path, string>()
    const onRead = (read: Path): unknown => stamps.set(read, this.stampOf(read))
    const info = {
      file,
      format: formatOf(name) ?? 'html',
      place: { base, path: name },
      files: { onRead },
      awaitsLoader: true,
    }
    const rendered = await (converted?.render(this.#components, info) ??
      renderBytes(this.#components, bytes as Buffer, info, settings))
    const { html, manifest, saved, loader } = rendered
    if (modules.length > 0) manifest.modules = linkedModules(html, name, modules, base)
    // No file has this stamp, so `--incremental` tries the failed component again.
    if (rendered.hasFallback && !inPlace) stamps.set(path, 'failed')
    const facts = { source, manifest, ...(stamps.size > 0 && { reads: [...stamps] }) }

    const isLinked = inPlace && linksAssets(html, settings.assets)
    if (isLinked && manifest.instances > 0)
      throw new Error('This page has been rendered before, but holds registered tags. Generate it again.')
    const waits = manifest.islands > 0 || (settings.everyPage && !isLinked && takesEveryPage(rendered, name))
    const damage = waits && !rendered.isChanged && saved.findDamage()
    if (damage)
      manifest.warnings.push({ file, problem: `It does not get the links of everyPage. ${damage.problem}` })

    const outcome: Outcome = { name, manifest }
    if (waits && !damage)
      outcome.waiting = {
        ...facts,
        loader,
        content: this.#hold(name, saved.write(html)),
        encoding: saved.charset.encoding,
      }
    else if (rendered.isChanged || !bytes)
      outcome.staged = this.#stage(
        name,
        saved.write(this.#withLinks(name, rendered, { inline: this.#inline })),
        facts,
      )
    else if (inPlace) outcome.linksOldAssets = isLinked
    else outcome.staged = this.#stage(name, bytes, facts)
    return manifest.emitted ? { ...outcome, emitted: this.stageAssets(rendered.emitted) } : outcome
  }

  #withLinks(name: string, page: Unlinked, links: SiteLinks): string {
    const { html, problem } = linkPage(links, page, { base: this.context.settings.base, path: name })
    if (problem) page.manifest.warnings.push({ file: shortPath(this.conversion.pathOf(name)), problem })
    return html
  }

  #hold(name: string, page: Uint8Array): Waiting['content'] {
    this.#bytesHeld += page.length
    // A worker's pages would have to be copied to the main thread.
    return isMainThread && this.#bytesHeld <= MOST_HELD ? page : this.#stage(name, page).path
  }

  #stage(name: string, content: Uint8Array | Path, facts?: Omit<Recorded, 'stamp'>): Staged {
    const { scratch, settings } = this.context
    const target = join(settings.out, name)
    const staged = stage(scratch, target, content, facts)
    if (this.#isAmongSources) staged.recorded.hash = hash(readFileSync(staged.path))
    if (settings.inPlace && facts) chmodSync(staged.path, statSync(target).mode)
    return staged
  }
}
