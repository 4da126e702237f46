import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import type { Bundle } from './bundle.js'
import { type Codec, encode } from './encoding.js'
import { hash } from './esbuild.js'
import { type Diagnostic, diagnose, shortPath } from './failure.js'
import type { Kit } from './kit.js'
import { addToHead, Linker, splitAtHead } from './links.js'
import { OutputFolder, stampOf } from './output.js'
import { formatOf, renderBytes, type Usage } from './page.js'
import type { Settings } from './settings.js'
import type { Written } from './state.js'

export interface Job {
  /** The file's path in the input and in the output. */
  name: string
  /** Its `source` when it was last written, if it may be skipped. */
  known?: string | undefined
}

/** A page with islands waits on disk for the bundle, whose name is known only when all pages are. */
export interface Waiting {
  source: string
  usage: Usage
  stash: string
  /** Where in its bytes the script goes. */
  at: number
  codec: Codec
}

export interface Outcome {
  name: string
  /** None of these is set if it was skipped. */
  written?: Written
  waiting?: Waiting
  failures?: Diagnostic[]
}

/** What a thread needs besides the components. */
export interface JobContext {
  settings: Settings
  scratch: string
  /** Changes when the components or the options do. */
  fingerprint: string
}

/** Turns files of the input into files of the output. */
export class JobRunner {
  readonly output: OutputFolder
  readonly #kit: Kit
  readonly #context: JobContext

  constructor(kit: Kit, context: JobContext) {
    this.#kit = kit
    this.#context = context
    this.output = new OutputFolder(context.settings.out, context.scratch)
  }

  /** It never rejects. */
  run(job: Job): Promise<Outcome> {
    return this.#reporting(job.name, (path) => this.#run(job, path))
  }

  /** Writes a waiting page, with its script. */
  finish(name: string, { source, usage, stash, at, codec }: Waiting, bundle: Bundle): Promise<Outcome> {
    return this.#reporting(name, async () => {
      const bytes = readFileSync(stash)
      rmSync(stash)
      const tags = encode(new Linker(this.#context.settings.base, name).scripts(usage, bundle), codec)
      const stamp = this.output.write(name, Buffer.concat([bytes.subarray(0, at), tags, bytes.subarray(at)]))
      return { written: { stamp, source, usage, loader: bundle.entry } }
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

  async #run({ name, known }: Job, path: string): Promise<Omit<Outcome, 'name'>> {
    const { settings, fingerprint } = this.#context
    const format = formatOf(name)
    if (!format) {
      const source = stampOf(path)
      return source === known ? {} : { written: { source, stamp: this.output.copy(name, path) } }
    }
    const bytes = readFileSync(path)
    const source = settings.incremental ? fingerprint + hash(bytes) : ''
    if (source === known) return {}

    const { html, usage, codec } = await renderBytes(this.#kit, bytes, shortPath(path), format, settings.page)
    const styles = new Linker(settings.base, name).styles(usage)
    if (usage.islands === 0) {
      const result = usage.instances === 0 ? bytes : encode(addToHead(html, styles, format), codec)
      return { written: { source, usage, stamp: this.output.write(name, result) } }
    }
    const [before, after] = splitAtHead(html, format)
    const first = encode(before + styles, codec)
    const stash = this.output.stash(Buffer.concat([first, encode(after, codec)]))
    return { waiting: { source, usage, stash, at: first.length, codec } }
  }
}
