import { readFileSync } from 'node:fs'
import { setTimeout as delay } from 'node:timers/promises'
import { type ESTree, type Plugin, Visitor, type ViteDevServer } from 'vite'
import { islandsAmong } from '../../compile/browser/browser-build.js'
import { islandId, runtimeId, runtimePartsOf } from '../../compile/browser/browser-modules.js'
import { keysOf } from '../../compile/components/keys.js'
import { diagnose, lineOf } from '../../compile/diagnostics.js'
import { parse, STYLESHEET } from '../../compile/syntax.js'
import { virtualModules } from '../../compile/vite.js'
import { readBrowserFile } from '../../rule/script/assets.js'
import { makeSiteLoader } from '../../rule/script/index.js'
import type { Answer, Question } from '../../shared/hot-messages.js'
import { exists, type Path } from '../../shared/node/paths.js'
import { Linker, type SiteLinks } from '../linker.js'
import { stylesFor } from '../page-manifest.js'
import type { Project } from '../project.js'
import { formatOf } from '../render-page.js'
import { mapStack } from './stack.js'

const LOADER = 'competent:loader'
const KEY = 'competent:key/'
const CLIENT = 'competent:client'
const MOUNT = 'competent:checked-mount'
const EVERYTHING = '*'
const PAGE_STYLES = '*.css'
const NOT_FOUND = /resolve|not found|can(?:not|'t) find|no such file|ENOENT|is no module|failed to load/i
const RETRY_MILLISECONDS = 1000
/** Milliseconds that a hot update gets before the server's build starts, which would slow it. */
const HEAD_START = 60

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
  readonly #project: Project
  /** The version at which a key, the source of a page, a stylesheet among the pages, or everything last changed. */
  readonly #changedAt = new Map([[EVERYTHING, this.version]])
  /** Only the keys that have been islands are served, since a static component may hold a secret. */
  readonly #islandKeys = new Set<string>()
  #server: ViteDevServer | undefined
  #failure: string | undefined
  #retry: NodeJS.Timeout | undefined

  constructor(project: Project) {
    this.#project = project
    project.onCompile.add(() => this.#retryImports())
  }

  plugins(): Plugin[] {
    const islandModule = async (name: string): Promise<string> => {
      const key = name.slice(0, -1)
      const file = this.#islandKeys.has(key) && (await this.#project.components()).files.get(key)
      if (!file) throw new Error(`<${key}> is an island on no page that this server has rendered.`)
      return `export { default } from '${islandId(file)}'`
    }
    const loader = (): string => {
      // A tab keeps its loader while a script swaps in other pages, so the loader asks for each key when it meets it.
      const url = `${this.#url(KEY)}' + encodeURIComponent(key) + '/`
      return makeSiteLoader({
        components: `new Proxy({}, { get: (_, key) => [() => import(/* @vite-ignore */ '${url}')] })`,
        runtime: new Map(
          runtimePartsOf(this.#project.options).map((part) => [
            part,
            [part === 'mount' ? MOUNT : runtimeId(part)],
          ]),
        ),
      })
    }
    return [
      virtualModules(LOADER, loader),
      virtualModules(KEY, islandModule),
      virtualModules(CLIENT, () => readBrowserFile('dev.js')),
      virtualModules(
        MOUNT,
        () =>
          `${readBrowserFile('dev-mount.js')}\nconst ASSETS = ${JSON.stringify(`/${this.#project.options.assets}/`)}`,
      ),
    ]
  }

  attach(server: ViteDevServer): void {
    this.#server = server
    server.ws.on('competent:question', async (question: Question, client) => {
      client.send('competent:answer', await this.#answer(question))
      if (this.#failure) client.send('competent:failure', this.#failure)
    })
    server.ws.on('competent:failure', (text: string, client) =>
      client.send('competent:failure', mapStack(String(text), server)),
    )
  }

  /** Shows a failure in each tab, for as long as this server runs. */
  showFailure(text: string): void {
    this.#failure = text
    this.#server?.ws.send('competent:failure', text)
  }

  /** With `isData`, any component may read the file. */
  fileChanged(path: Path, isData = false): void {
    const impact = this.#project.changed(path, isData)
    const readers = this.#project.reads.readersOf(path)
    if (readers.length > 0) this.#announce(readers)
    if (!impact) return
    const { users, mayBeRead, changesImports } = impact
    const { inputs, failures } = this.#project
    for (const key of this.#islandKeys) this.#forget(`\0${KEY}${key}/`)
    if (changesImports || (failures.length > 0 && !inputs.has(path))) this.#forgetAll()
    const isStyle = STYLESHEET.test(path) && !/\.module\.\w+$/.test(path)
    // An island that a parent writes in JSX is rendered on its own, so the parent's markup does not change with it.
    const isIsland = users.some(
      (file) => file.path === path && keysOf(file).some((key) => this.#islandKeys.has(key)),
    )
    const changed = users.filter((file) => !isIsland || file.path === path || !writesIslands(file.path))
    this.#announce(mayBeRead || changesImports ? [EVERYTHING] : isStyle ? [] : changed.flatMap(keysOf))
  }

  /** Any page may link a file that is no page. A stylesheet is swapped, with no reload. */
  pagesChanged(paths: Path[]): void {
    const subjectOf = (path: Path): string =>
      formatOf(path) ? path : path.endsWith('.css') ? PAGE_STYLES : EVERYTHING
    this.#announce(paths.map(subjectOf))
  }

  /** A missing import may appear in a folder that nothing watches, such as `node_modules`, so compiling is retried. */
  #retryImports(): void {
    clearTimeout(this.#retry)
    if (!this.#server || !this.#project.failures.some(({ problem }) => NOT_FOUND.test(problem))) return
    this.#retry = setTimeout(async () => {
      const before = JSON.stringify(this.#project.failures)
      this.#project.invalidate(false)
      await this.#project.components().catch(() => {})
      if (JSON.stringify(this.#project.failures) === before) return
      this.#forgetAll()
      this.#announce([EVERYTHING])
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
   * Has Vite pre-bundle these islands' packages now. If Vite finds a package only when an island hydrates, it reloads the
   * page.
   */
  async addIslands(keys: readonly string[]): Promise<void> {
    if (keys.every((key) => this.#islandKeys.has(key))) return
    for (const key of keys) this.#islandKeys.add(key)
    const islands = islandsAmong(await this.#project.components(), keys)
    for (const file of islands.values()) this.#server?.environments.client.warmupRequest(islandId(file))
  }

  get links(): SiteLinks {
    const everyPage = this.#project.options.everyPage
      ? { styles: this.#project.last?.styles ?? [], islandKeys: [] }
      : undefined
    return { everyPage, live: { loader: this.#url(LOADER), client: this.#url(CLIENT) } }
  }

  /** A page that shows only these failures, and reloads after any change since `version`. */
  standInPage(base: string, title: string, failures: string[], version = this.version): string {
    const tags = new Linker({ ...this.links, everyPage: undefined }, base).tags({}, { version, failures })
    return `<!doctype html><title>${title}</title>${tags}`
  }

  #url(id: string): string {
    return `${this.#server?.config.base}@id/__x00__${id}`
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
    hydrated,
    prefix,
  }: Question): Promise<Answer> {
    const { version } = this
    if (shown === version) return { version }
    // An island that is not hydrated shows the server's markup, which no hot update reaches.
    const fromServer = [EVERYTHING, ...staticKeys, ...islandKeys.filter((key) => !hydrated.includes(key))]
    if (
      !source ||
      shown > version ||
      [source, ...fromServer].some((each) => (this.#changedAt.get(each) ?? 0) > shown)
    )
      return { version, reload: true }
    const pageStyles = (this.#changedAt.get(PAGE_STYLES) ?? 0) > shown
    try {
      await delay(HEAD_START)
      const components = await this.#project.components()
      const styles = this.#project.options.everyPage
        ? components.compiled.styles
        : stylesFor(components, [...staticKeys, ...islandKeys])
      return { version, pageStyles, styles: styles.map((asset) => prefix + asset) }
    } catch (error) {
      return { version, pageStyles, failures: diagnose('.', error).map(lineOf) }
    }
  }
}
