import type { IncomingMessage, Server, ServerResponse } from 'node:http'
import type { ViteDevServer } from 'vite'
import { VITE_BASE } from '../common/hot-messages.js'
import type { Assets } from '../compile/compiled.js'
import { dirname, exists, isFolder, isWithin, type Path, pathOf } from '../node/paths.js'
import { FolderWatcher } from '../node/watch.js'
import type { Project } from '../project/project.js'
import { HotUpdates } from './hot.js'
import { startVite } from './vite-server.js'

/** Components that are compiled again when their sources change, with a Vite dev server for the browser's side. */
export class LiveComponents {
  readonly project: Project
  readonly hot: HotUpdates
  readonly #watcher: FolderWatcher
  readonly #emitted: Assets = new Map()
  #vite: ViteDevServer | undefined

  constructor(project: Project) {
    this.#watcher = new FolderWatcher((paths) => this.#changed(paths), project.options.vite)
    this.project = project
    this.project.onCompile.add(() => this.#watch())
    project.reads.onNew.add(this.#watcher.add)
    this.hot = new HotUpdates(this.project)
  }

  /** Vite's WebSocket is served by `sockets`. `address` is that server's URL, if another server serves the pages. */
  async start(cache: Path, sockets: Server, address?: URL): Promise<void> {
    this.#watch()
    this.#vite = await startVite(this.project, this.hot, cache, this.#emitted, {
      server: sockets,
      ...(address && { host: address.hostname, clientPort: Number(address.port), protocol: 'ws' }),
    })
  }

  /** A stylesheet or an imported file, by its path in the output. */
  asset(name: string): Uint8Array | undefined {
    return this.project.last?.assets.get(name) ?? this.#emitted.get(name)
  }

  /** Answers a request for a module, and calls `next` for any other request. */
  serve(request: IncomingMessage, response: ServerResponse, next: () => void): void {
    if (this.#vite && request.url?.startsWith(VITE_BASE)) this.#vite.middlewares(request, response, next)
    else next()
  }

  async close(): Promise<void> {
    this.hot.close()
    await Promise.all([this.#vite?.close(), this.project.close()])
    this.#watcher.close()
  }

  #watch(): void {
    const served = [...(this.#vite?.environments.client.moduleGraph.fileToModulesMap.keys() ?? [])].map(
      pathOf,
    )
    const folders = served.filter((path) => !/node_modules|\0/.test(path)).map(dirname)
    this.#watcher.set([...this.project.watchedFolders, ...folders])
  }

  #changed(paths: Path[]): void {
    const { outputs = [] } = this.project.options
    const graph = this.#vite?.environments.client.moduleGraph
    for (const path of paths.filter((each) => !outputs.some((out) => isWithin(out, each)))) {
      const event = !exists(path) ? 'unlink' : graph?.getModulesByFile(path) ? 'change' : 'add'
      // For a page Vite would reload every tab, and for a `.env` file it would restart itself.
      if (!/\.html?$|\/\.env[^/]*$/.test(path)) this.#vite?.watcher.emit(event, path)
      this.hot.fileChanged(path)
    }
    if (paths.some(isFolder)) this.#watch()
  }
}
