import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { type ESTree, type Plugin, Visitor, type ViteDevServer } from 'vite'
import type { Answer, Question } from '../common/hot-messages.js'
import { islandsAmong } from '../compile/browser/browser-build.js'
import { islandId, runtimeId, runtimePartsOf } from '../compile/browser/browser-modules.js'
import { pathsOf } from '../compile/compiled.js'
import type { Compiler } from '../compile/compiler.js'
import { keysOf } from '../compile/components/keys.js'
import { fileUseOf, matchesGlob } from '../compile/file-use.js'
import { parse, SCRIPT, STYLESHEET } from '../compile/syntax.js'
import { virtualModules } from '../compile/vite.js'
import { diagnose, lineOf } from '../node/diagnostics.js'
import { exists, isWithin, type Path, relative } from '../node/paths.js'
import type { SiteLinks } from '../project/linker.js'
import { formatOf } from '../project/render-page.js'
import { stylesFor } from '../project/usage.js'
import { readBrowserFile } from '../script/assets.js'
import { makeSiteLoader } from '../script/index.js'
import { mapStack } from './stack.js'

const LOADER = 'competent:loader'
const CLIENT = 'competent:client'
const MOUNT = 'competent:checked-mount'
const EVERYTHING = '*'
const PAGE_STYLES = '*.css'
const NOT_FOUND = /resolve|not found|can(?:not|'t) find|no such file|ENOENT|is no module|failed to load/i
const RETRY_MILLISECONDS = 1000
/** Milliseconds that a hot update gets before the server's build starts, which would slow it. */
const HEAD_START = 60
/** Matches a path that is hidden, in `node_modules`, or an editor's backup. */
const NO_SOURCE = /(?:^|\/)(?:[.#]|node_modules\b)|~$/

function writesIslands(path: Path): boolean {
  const source = exists(path) ? readFileSync(path, 'utf8') : ''
  let isFound = false
  const JSXNamespacedName = ({ namespace, name }: ESTree.JSXNamespacedName): void => {
    isFound ||= namespace.name === 'client' && name.name !== 'none'
  }
  if (source.includes('client:')) new Visitor({ JSXNamespacedName }).visit(parse(path, source).program)
  return isFound
}

/**
 * Keeps the tabs of a dev server up to date. Vite hot-updates islands, and this class decides when a tab has to reload.
 */
export class HotUpdates {
  /** Counts changes. It starts from the clock, so that a page from before a restart is older than any since. */
  version = Date.now()
  readonly #compiler: Compiler
  /** The version at which a key, the source of a page, a stylesheet among the pages, or everything last changed. */
  readonly #changedAt = new Map([[EVERYTHING, this.version]])
  /** Only the keys that have been islands are in the loader, since a static component may hold a secret. */
  readonly #islandKeys = new Set<string>()
  readonly #everyPage: boolean
  #server: ViteDevServer | undefined
  #retry: NodeJS.Timeout | undefined

  /** `onRepaired` is called when a failure ends with no change that a watcher has seen. */
  constructor(compiler: Compiler, everyPage: boolean, onRepaired = (): void => {}) {
    this.#everyPage = everyPage
    this.#compiler = compiler
    compiler.onCompile.add(() => this.#retryImports(onRepaired))
  }

  plugins(): Plugin[] {
    const loader = async (): Promise<string> => {
      const islands = islandsAmong(await this.#compiler.components(), this.#islandKeys)
      return makeSiteLoader({
        components: new Map([...islands].map(([key, file]) => [key, [islandId(file)]])),
        runtime: new Map(
          runtimePartsOf(this.#compiler.options).map((part) => [
            part,
            [part === 'mount' ? MOUNT : runtimeId(part)],
          ]),
        ),
      })
    }
    return [
      virtualModules(LOADER, loader),
      virtualModules(CLIENT, () => readBrowserFile('dev.js')),
      virtualModules(
        MOUNT,
        () =>
          `${readBrowserFile('dev-mount.js')}\nconst ASSETS = ${JSON.stringify(`/${this.#compiler.options.assets}/`)}`,
      ),
    ]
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

  /** Returns whether the components have to be compiled again. With `isData`, any component may read the file. */
  fileChanged(path: Path, isData = false): boolean {
    const { options, last, inputs, failures } = this.#compiler
    const failed = failures.length > 0
    const users =
      last?.files.filter((file) =>
        file.inputs.some((input) => input === path || input.startsWith(`${path}/`)),
      ) ?? []
    const isBeside = pathsOf(options.components).some(
      (source) => isWithin(source, path) && !NO_SOURCE.test(relative(source, path)),
    )
    const mayBeRead = users.length === 0 && (isData || (isBeside && !STYLESHEET.test(path)))
    // After a failure, any new file may be the one that was missing.
    const mayRepair = failed && /\.\w+$/.test(basename(path))
    const changesImports = inputs.has(path) ? !exists(path) : users.length > 0 || this.#mayBeImported(path)
    if (!(users.length > 0 || isBeside || mayBeRead || mayRepair || changesImports || inputs.has(path)))
      return false

    this.#compiler.invalidate(mayBeRead)
    this.#forget(`\0${LOADER}`)
    if (changesImports || (failed && !inputs.has(path))) this.#forgetAll()
    const isStyle = STYLESHEET.test(path) && !/\.module\.\w+$/.test(path)
    // An island that a parent writes in JSX is rendered on its own, so the parent's markup does not change with it.
    const isIsland = users.some(
      (file) => file.path === path && keysOf(file).some((key) => this.#islandKeys.has(key)),
    )
    const changed = users.filter((file) => !isIsland || file.path === path || !writesIslands(file.path))
    this.#announce(mayBeRead || changesImports ? [EVERYTHING] : isStyle ? [] : changed.flatMap(keysOf))
    return true
  }

  /** Whether a file that no component imports matches a glob, or may take an imported file's place. */
  #mayBeImported(path: Path): boolean {
    const { last, inputs, options } = this.#compiler
    if (NO_SOURCE.test(basename(path)) || options.outputs?.some((out) => isWithin(out, path))) return false
    if (matchesGlob(fileUseOf(last), path)) return true
    const stem = path.replace(SCRIPT, '')
    return (
      stem !== path && [...inputs].some((input) => input.replace(SCRIPT, '').replace(/\/index$/, '') === stem)
    )
  }

  /** Any page may link a file that is no page. A stylesheet is swapped, with no reload. */
  pagesChanged(paths: Path[]): void {
    const subjectOf = (path: Path): string =>
      formatOf(path) ? path : path.endsWith('.css') ? PAGE_STYLES : EVERYTHING
    this.#announce(paths.map(subjectOf))
  }

  /** A missing import may appear in a folder that nothing watches, such as `node_modules`, so compiling is retried. */
  #retryImports(onRepaired: () => void): void {
    clearTimeout(this.#retry)
    if (!this.#server || !this.#compiler.failures.some(({ problem }) => NOT_FOUND.test(problem))) return
    this.#retry = setTimeout(async () => {
      const before = JSON.stringify(this.#compiler.failures)
      this.#compiler.invalidate(false)
      await this.#compiler.components().catch(() => {})
      if (JSON.stringify(this.#compiler.failures) === before) return
      this.#forgetAll()
      this.#announce([EVERYTHING])
      onRepaired()
    }, RETRY_MILLISECONDS).unref()
  }

  close(): void {
    clearTimeout(this.#retry)
    this.#server = undefined
  }

  #announce(subjects: string[]): void {
    this.version++
    for (const subject of subjects) this.#changedAt.set(subject, this.version)
    this.#server?.ws.send('competent:changed')
  }

  /**
   * Has Vite pre-bundle these islands' packages now. If Vite finds a package only when an island wakes, it reloads the
   * page.
   */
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

  /** Vite caches the file that an import resolved to, even after that file has gone. */
  #forgetAll(): void {
    this.#server?.environments.client.moduleGraph.invalidateAll()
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
    const pageStyles = (this.#changedAt.get(PAGE_STYLES) ?? 0) > shown
    try {
      await delay(HEAD_START)
      const components = await this.#compiler.components()
      const styles = this.#everyPage
        ? components.compiled.styles
        : stylesFor(components, [...staticKeys, ...islandKeys])
      return { version, pageStyles, styles: styles.map((asset) => prefix + asset) }
    } catch (error) {
      return { version, pageStyles, failures: diagnose('.', error).map(lineOf) }
    }
  }
}
