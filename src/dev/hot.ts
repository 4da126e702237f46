import { readFileSync } from 'node:fs'
import { basename, relative } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import type { Plugin, ViteDevServer } from 'vite'
import type { Answer, Question } from '../common/hot-messages.js'
import { islandsAmong } from '../compile/browser/browser-build.js'
import { islandId, runtimeId, runtimePartsOf } from '../compile/browser/browser-modules.js'
import type { Compiler } from '../compile/compiler.js'
import { keysOf } from '../compile/components/keys.js'
import { diagnose, show } from '../compile/diagnostics.js'
import { exists, isWithin } from '../compile/paths.js'
import { STYLESHEET } from '../compile/syntax.js'
import { virtualModules } from '../compile/vite.js'
import type { SiteLinks } from '../page/links.js'
import { formatOf } from '../page/render.js'
import { stylesFor } from '../page/usage.js'
import { readBrowserFile } from '../script/assets.js'
import { makeSiteLoader } from '../script/index.js'
import { mapStack } from './stack.js'

const LOADER = 'competent:loader'
const CLIENT = 'competent:client'
const EVERYTHING = '*'
/** A hot update goes first. Compiling for the server would slow it. */
const HEAD_START = 60
/** A path with a part that is hidden, installed, or an editor's backup. */
const NO_SOURCE = /(?:^|[\\/])(?:[.#]|node_modules\b)|~$/

const writesIslands = (path: string): boolean =>
  exists(path) && /\sclient:\w/.test(readFileSync(path, 'utf8'))

/** Keeps the tabs of a dev server up to date. Vite updates islands; this knows when that is not enough. */
export class HotUpdates {
  version = 0
  readonly #compiler: Compiler
  /** The version at which a key, the source of a page, or everything last changed. */
  readonly #changedAt = new Map<string, number>()
  /** Only these are in the loader, since a static component may hold a secret. */
  readonly #islandKeys = new Set<string>()
  readonly #everyPage: boolean
  #server: ViteDevServer | undefined

  constructor(compiler: Compiler, everyPage: boolean) {
    this.#everyPage = everyPage
    this.#compiler = compiler
  }

  plugins(): Plugin[] {
    const loader = async (): Promise<string> => {
      const islands = islandsAmong(await this.#compiler.components(), this.#islandKeys)
      return makeSiteLoader({
        components: new Map([...islands].map(([key, file]) => [key, [islandId(file)]])),
        runtime: new Map(runtimePartsOf(this.#compiler.options).map((part) => [part, [runtimeId(part)]])),
      })
    }
    return [virtualModules(LOADER, loader), virtualModules(CLIENT, () => readBrowserFile('dev.js'))]
  }

  attach(server: ViteDevServer): void {
    this.#server = server
    server.ws.on('competent:question', async (question: Question, client) =>
      client.send('competent:answer', await this.#answer(question)),
    )
    server.ws.on('competent:failure', (text: string, client) =>
      client.send('competent:failure', mapStack(String(text), server)),
    )
  }

  /** Returns whether the components have to be compiled again. With `isData`, any of them may read the file. */
  fileChanged(path: string, isData = false): boolean {
    const { options, last, inputs } = this.#compiler
    const users =
      last?.files.filter((file) =>
        file.inputs.some((input) => input === path || input.startsWith(`${path}/`)),
      ) ?? []
    const isBeside = isWithin(options.folder, path) && !NO_SOURCE.test(relative(options.folder, path))
    const mayBeRead = users.length === 0 && !STYLESHEET.test(path) && (isBeside || isData)
    // After a failure, any new file may be the one that was missing.
    const mayMend = this.#compiler.failed && /\.\w+$/.test(basename(path))
    if (!(users.length > 0 || isBeside || mayBeRead || mayMend || inputs.has(path))) return false

    this.#compiler.invalidate(mayBeRead)
    const isStyle = STYLESHEET.test(path) && !/\.module\.\w+$/.test(path)
    // A parent that writes a component as an island has none of its markup.
    const isIsland = users.some(
      (file) => file.path === path && keysOf(file).some((key) => this.#islandKeys.has(key)),
    )
    const changed = users.filter((file) => !isIsland || file.path === path || !writesIslands(file.path))
    this.#announce(mayBeRead ? [EVERYTHING] : isStyle ? [] : changed.flatMap(keysOf))
    return true
  }

  /** Any page may link a file that is no page. */
  pagesChanged(paths: string[]): void {
    this.#announce(paths.every(formatOf) ? paths : [EVERYTHING])
  }

  #announce(subjects: string[]): void {
    this.version++
    for (const subject of subjects) this.#changedAt.set(subject, this.version)
    this.#server?.ws.send('competent:changed')
  }

  /** Has Vite find these islands' packages now. If it finds them when one wakes, it reloads the page. */
  async addIslands(keys: readonly string[]): Promise<void> {
    if (keys.every((key) => this.#islandKeys.has(key))) return
    for (const key of keys) this.#islandKeys.add(key)
    this.#forget(`\0${LOADER}`)
    const islands = islandsAmong(await this.#compiler.components(), keys)
    for (const file of islands.values()) this.#server?.environments.client.warmupRequest(islandId(file))
  }

  get links(): SiteLinks {
    const url = (id: string): string => `${this.#server?.config.base}@id/__x00__${id}`
    const everyPage = this.#everyPage
      ? { styles: this.#compiler.last?.styles ?? [], islandKeys: [] }
      : undefined
    return { everyPage, live: { loader: url(LOADER), client: url(CLIENT) } }
  }

  #forget(id: string): void {
    const graph = this.#server?.environments.client.moduleGraph
    const module = graph?.getModuleById(id)
    if (module) graph?.invalidateModule(module)
  }

  async #answer({
    version: shown,
    source,
    islandKeys,
    staticKeys,
    awake,
    prefix,
  }: Question): Promise<Answer> {
    const { version } = this
    if (shown === version) return { version }
    // A sleeping island shows the server's markup, which no hot update reaches.
    const fromServer = [EVERYTHING, ...staticKeys, ...islandKeys.filter((key) => !awake.includes(key))]
    if (
      !source ||
      shown > version ||
      [source, ...fromServer].some((each) => (this.#changedAt.get(each) ?? 0) > shown)
    )
      return { version, reload: true }
    try {
      await setTimeout(HEAD_START)
      const components = await this.#compiler.components()
      const styles = this.#everyPage
        ? components.compiled.styles
        : stylesFor(components, [...staticKeys, ...islandKeys])
      return { version, styles: styles.map((asset) => prefix + asset) }
    } catch (error) {
      return { version, failures: diagnose('.', error).map(show) }
    }
  }
}
