import type { IncomingMessage, Server, ServerResponse } from 'node:http'
import type { ViteDevServer } from 'vite'
import { VITE_BASE } from '../common/hot-messages.js'
import { type Assets, type CompileOptions, pathsOf } from '../compile/compiled.js'
import { Compiler } from '../compile/compiler.js'
import { componentTree } from '../compile/components/keys.js'
import { fileUseOf, globFolders } from '../compile/file-use.js'
import { dirname, exists, isFolder, isWithin, type Path, pathOf, upwards } from '../node/paths.js'
import { FolderWatcher } from '../node/watch.js'
import { HotUpdates } from './hot.js'
import { startVite } from './vite-server.js'

/** The nearest existing folder above a path. Watching it shows when the path is created again. */
export const holderOf = (path: Path): Path => upwards(dirname(path)).find(isFolder) ?? path

/** Components that are compiled again when their sources change, with a Vite dev server for the browser's side. */
export class LiveComponents {
  readonly compiler: Compiler
  readonly hot: HotUpdates
  readonly #watcher: FolderWatcher
  readonly #emitted: Assets = new Map()
  readonly #onChange: () => void
  #vite: ViteDevServer | undefined

  constructor(options: CompileOptions, everyPage: boolean, onChange: () => void) {
    this.#watcher = new FolderWatcher((paths) => this.#changed(paths), options.vite)
    this.compiler = new Compiler(options)
    this.compiler.onCompile.add(() => this.#watch())
    this.hot = new HotUpdates(this.compiler, everyPage, onChange)
    this.#onChange = onChange
  }

  /** Vite's WebSocket is served by `sockets`. `address` is that server's URL, if another server serves the pages. */
  async start(cache: Path, sockets: Server, address?: URL): Promise<void> {
    this.#watch()
    this.#vite = await startVite(this.compiler, this.hot, cache, this.#emitted, {
      server: sockets,
      ...(address && { host: address.hostname, clientPort: Number(address.port), protocol: 'ws' }),
    })
  }

  /** A stylesheet or an imported file, by its path in the output. */
  asset(name: string): Uint8Array | undefined {
    return this.compiler.last?.assets.get(name) ?? this.#emitted.get(name)
  }

  /** Answers a request for a module, and calls `next` for any other request. */
  serve(request: IncomingMessage, response: ServerResponse, next: () => void): void {
    if (this.#vite && request.url?.startsWith(VITE_BASE)) this.#vite.middlewares(request, response, next)
    else next()
  }

  async close(): Promise<void> {
    this.hot.close()
    await Promise.all([this.#vite?.close(), this.compiler.close()])
    this.#watcher.close()
  }

  #watch(): void {
    const { components, outputs = [] } = this.compiler.options
    const served = this.#vite?.environments.client.moduleGraph.fileToModulesMap.keys() ?? []
    const imported = [...this.compiler.inputs, ...[...served].map(pathOf)].filter(
      (path) => !/node_modules|\0/.test(path),
    )
    const sources = pathsOf(components)
    const own = sources.filter(isFolder).flatMap((folder) => componentTree(folder, outputs).folders)
    const listed = globFolders(fileUseOf(this.compiler.last), outputs)
    this.#watcher.set(
      new Set([...[...sources, ...listed].map(holderOf), ...own, ...listed, ...imported.map(dirname)]),
    )
  }

  #changed(paths: Path[]): void {
    const { outputs = [] } = this.compiler.options
    const graph = this.#vite?.environments.client.moduleGraph
    let isRelevant = false
    for (const path of paths.filter((each) => !outputs.some((out) => isWithin(out, each)))) {
      const event = !exists(path) ? 'unlink' : graph?.getModulesByFile(path) ? 'change' : 'add'
      // For a page Vite would reload every tab, and for a `.env` file it would restart itself.
      if (!/\.html?$|\/\.env[^/]*$/.test(path)) this.#vite?.watcher.emit(event, path)
      if (this.hot.fileChanged(path)) isRelevant = true
    }
    if (paths.some(isFolder)) this.#watch()
    if (isRelevant) this.#onChange()
  }
}
