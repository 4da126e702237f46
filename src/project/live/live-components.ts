import type { IncomingMessage, Server, ServerResponse } from 'node:http'
import type { ViteDevServer } from 'vite'
import type { Assets } from '../../compile/compiled.js'
import { VITE_BASE } from '../../shared/hot-messages.js'
import { exists, join, type Path, pathOf } from '../../shared/node/paths.js'
import type { Project } from '../project.js'
import { HotUpdates } from './hot.js'
import { startVite } from './vite-server.js'

/** Components that are compiled again when their sources change, with a Vite dev server for the browser's side. */
export class LiveComponents {
  readonly project: Project
  readonly hot: HotUpdates
  readonly #emitted: Assets = new Map()
  #vite: ViteDevServer | undefined

  constructor(project: Project) {
    this.project = project
    this.hot = new HotUpdates(project)
  }

  /** Passes changes on to Vite and to the tabs. `isData` tells whether any component may read a file. */
  changed(paths: Path[], isData: (path: Path) => boolean = () => false): void {
    const graph = this.#vite?.environments.client.moduleGraph
    for (const path of paths) {
      const event = !exists(path) ? 'unlink' : graph?.getModulesByFile(path) ? 'change' : 'add'
      // For a page Vite would reload every tab, and for a `.env` file it would restart itself.
      if (!/\.html?$|\/\.env[^/]*$/.test(path)) this.#vite?.watcher.emit(event, path)
      this.hot.fileChanged(path, isData(path))
    }
  }

  /** Vite's WebSocket is served by `sockets`. `address` is that server's URL, if another server serves the pages. */
  async start(sockets: Server, address?: URL): Promise<void> {
    const cache = join(this.project.options.project, '.competent')
    this.project.onCompile.add(() => this.#followServed())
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
  }

  /** The browser may import files that the server does not, such as a worker. */
  #followServed(): void {
    const served = [...(this.#vite?.environments.client.moduleGraph.fileToModulesMap.keys() ?? [])].map(
      pathOf,
    )
    this.project.follow(served.filter((path) => !/node_modules|\0/.test(path) && exists(path)))
  }
}
