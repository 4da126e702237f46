import { readFileSync, rmSync, statSync } from 'node:fs'
import { asciiIn } from '../../charset/file.js'
import { foldersOf } from '../../compile/compiled.js'
import type { CompiledComponents } from '../../compile/components/components.js'
import { diagnose, type Finding, shortPath } from '../../node/diagnostics.js'
import { hash } from '../../node/hash.js'
import { isWithin, join, type Path } from '../../node/paths.js'
import { addToHead, splitAtHead } from '../../project/head.js'
import { inlineTexts } from '../../project/inline-styles.js'
import { fetchesScripts, isWholePage, Linker, loaderOf, type SiteLinks } from '../../project/linker.js'
import { formatOf, type Rendered, renderBytes } from '../../project/render-page.js'
import { prefixFor, urlOf, withAssetUrls } from '../../project/urls.js'
import type { Usage } from '../../project/usage.js'
import type { Staged } from './output/folder.js'
import type { Written } from './output/record.js'
import { stampOf, stash, stashCopy } from './output/scratch.js'
import { type Placement, placementOf } from './placement.js'
import type { Settings } from './settings.js'

export interface FileTask {
  /** The file's path in the input and in the output. */
  name: string
  /** The file's recorded `source`, if the file may be skipped. */
  known?: string | undefined
}

/** A page with islands, or any under `everyPage`, waits on disk for the bundle, whose name is known only when all pages are. */
export interface Waiting {
  source: string
  usage: Usage
  path: string
  /** The byte offset at which the tags go. */
  at: number
  /** The URL prefix from the page to the assets. */
  prefix: string
  encoding: string
  isAsync: boolean
  loader: Rendered['loader']
}

export interface Outcome {
  name: string
  /** `staged`, `waiting` and `untouched` are all unset if the file was skipped. */
  staged?: Staged
  waiting?: Waiting
  /** A page of a build in place that has nothing to render. */
  untouched?: { usage: Usage; linksAssets: boolean }
  failures?: Finding[]
}

/** What a thread needs besides the components. */
export interface TaskContext {
  settings: Settings
  scratch: Path
  /** Changes when the components or the options do. */
  fingerprint: string
}

/** A hash that changes when the tags of a waiting page would. */
export const versionOf = ({ scripts, everyPage }: SiteLinks): string =>
  hash(JSON.stringify([scripts?.entry, everyPage]))

/** Turns files of the input into files in the scratch folder. */
export class FileRunner {
  readonly #components: CompiledComponents
  readonly #context: TaskContext
  readonly #placement: Placement
  readonly #amongSources: boolean
  readonly #inline: SiteLinks['inline']

  constructor(components: CompiledComponents, context: TaskContext) {
    const { settings } = context
    this.#components = components
    this.#context = context
    this.#inline = settings.inlineStyles ? inlineTexts(components.compiled.assets) : undefined
    this.#placement = placementOf(settings, context.fingerprint)
    this.#amongSources = [settings.input, ...foldersOf(settings.components)].some((folder) =>
      isWithin(folder, settings.out),
    )
  }

  /** The promise never rejects. */
  run(task: FileTask): Promise<Outcome> {
    return this.#reporting(task.name, (path) => this.#run(task, path))
  }

  /** Gives a waiting page its styles and script. */
  finish(
    name: string,
    { source, usage, path, at, prefix, encoding, isAsync, loader }: Waiting,
    links: SiteLinks,
  ): Promise<Outcome> {
    return this.#reporting(name, async (original) => {
      const bytes = readFileSync(path)
      rmSync(path)
      const tags = asciiIn(encoding, new Linker({ ...links, isAsync }, prefix).tags(usage))
      const [mark, name] = [loader ?? '', loaderOf(links) ?? ''].map((text) =>
        Buffer.from(asciiIn(encoding, text)).toString('latin1'),
      )
      const linked = Buffer.concat([bytes.subarray(0, at), tags, bytes.subarray(at)])
      const whole = loader ? Buffer.from(linked.toString('latin1').replaceAll(mark, name), 'latin1') : linked
      return this.#stage(original, whole, { source, usage, links: versionOf(links) })
    })
  }

  async #reporting(name: string, work: (path: string) => Promise<Omit<Outcome, 'name'>>): Promise<Outcome> {
    const path = join(this.#context.settings.input, name)
    try {
      return { name, ...(await work(path)) }
    } catch (error) {
      return { name, failures: diagnose(shortPath(path), error) }
    }
  }

  async #run({ name, known }: FileTask, path: string): Promise<Omit<Outcome, 'name'>> {
    const { settings, scratch } = this.#context
    const format = formatOf(name)
    if (!format) {
      // A tool may pin a file's mtime, but not its ctime.
      const source = `${stampOf(path)}:${statSync(path).ctimeMs}`
      if (source === known) return {}
      const copy = stashCopy(scratch, path)
      return { staged: { path: copy, written: { source, stamp: stampOf(copy) } } }
    }
    const page = this.#placement.read(path, known)
    if (!page) return {}

    const { bytes, source } = page
    const file = shortPath(path)
    const info = { file, format, url: urlOf(settings.base, name), awaitsLoader: true }
    const {
      html: rendered,
      usage,
      saved,
      loader,
    } = await renderBytes(this.#components, bytes, info, settings.page)
    const warn = (problem: string): unknown => usage.warnings.push({ file, problem })
    const isLinked = this.#placement.isRendered(rendered)
    if (isLinked && usage.instances > 0)
      throw new Error('This page has been rendered before, but holds registered tags. Generate it again.')
    let waits =
      usage.islands > 0 ||
      (settings.everyPage &&
        !isLinked &&
        (format === 'markdown' || usage.styles.length > 0 || isWholePage(rendered)))
    const damage = waits && usage.instances === 0 && saved.findDamage()
    if (damage) {
      warn(`It does not get the links of everyPage. ${damage.problem}`)
      waits = false
    }
    if (!waits && usage.instances === 0)
      return this.#placement.writesEveryPage
        ? this.#stage(path, bytes, { source, usage })
        : { untouched: { usage, linksAssets: isLinked } }

    const { prefix, problem } = prefixFor(settings.base, name, rendered)
    const html = settings.base === './' ? withAssetUrls(rendered, prefix) : rendered
    if (problem && (waits || usage.styles.length > 0 || html !== rendered)) warn(problem)
    if (!waits) {
      const whole = addToHead(html, new Linker({ inline: this.#inline }, prefix).tags(usage), format)
      return this.#stage(path, saved.write(whole), { source, usage })
    }
    const [before, after] = splitAtHead(html, format)
    const first = saved.write(before)
    const stashed = stash(scratch, Buffer.concat([first, saved.write(after)]))
    const isAsync = fetchesScripts(html)
    return {
      waiting: {
        source,
        usage,
        path: stashed,
        at: first.length,
        prefix,
        encoding: saved.encoding,
        isAsync,
        loader,
      },
    }
  }

  #stage(original: string, bytes: Uint8Array, known: Omit<Written, 'stamp'>): Omit<Outcome, 'name'> {
    const path = stash(this.#context.scratch, bytes)
    this.#placement.keepMode(path, original)
    const written = { ...known, stamp: stampOf(path), ...(this.#amongSources && { hash: hash(bytes) }) }
    return { staged: { path, written } }
  }
}
