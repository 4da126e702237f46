import { createServer } from 'node:http'
import { pathOfBase } from '../page/urls.js'
import { compileOptionsOf } from '../site/compile-options.js'
import type { BuildResult } from '../site/result.js'
import { type BuildOptions, readSettings } from '../site/settings.js'
import { fileUseOf } from './file-use.js'
import { OutputFollower } from './follower.js'
import { checkPort, closeServer, isLocal, listen } from './listen.js'
import { LiveComponents } from './live-components.js'
import { LivePages } from './live-pages.js'
import { SiteServer } from './site-server.js'
import { VITE_BASE } from './vite-server.js'

export interface DevOptions
  extends Omit<BuildOptions, 'incremental' | 'shard' | 'islands' | 'workers' | 'onProgress' | 'inPlace'> {
  /** Default: 3000, or any free one if that is taken. */
  port?: number
  /** Called after each build of the output folder, which follows when edits pause. */
  onBuild?(result: BuildResult): void
}

export interface DevServer {
  url: string
  close(): Promise<void>
}

/** Files among the pages that a component may read, also through a package. */
const DATA = /\.(?:json|ya?ml|csv|toml|txt)$/

/** Serves a site on loopback, with hot updates, and keeps its output folder up to date. */
export async function dev(options: DevOptions = {}): Promise<DevServer> {
  checkPort(options.port)
  const fixed = { incremental: true, inPlace: false, shard: undefined, workers: 0 }
  const settings = readSettings({ ...options, ...fixed }, 'development')
  const base = pathOfBase(settings.base)
  // The assets come from this server even if the site's own are on another host.
  if (settings.base !== './') settings.base = base

  const server = createServer()
  const origin = await listen(server, options.port)
  const components = new LiveComponents(compileOptionsOf(settings, options.vite), settings.everyPage, () =>
    follower.schedule(),
  )
  const { compiler, hot } = components
  const follower = new OutputFollower(settings, compiler, (result) => options.onBuild?.(result))
  const pages = new LivePages(settings, (paths, isNew) => {
    // Tailwind reads the pages, and so has to read a new one.
    if (isNew && [...pages.files.values()].some((path) => compiler.inputs.has(path)))
      compiler.invalidate(false)
    const { readsDisk } = fileUseOf(compiler.last)
    for (const path of paths) {
      const isData = readsDisk || DATA.test(path)
      if (isData || compiler.inputs.has(path)) hot.fileChanged(path, isData)
    }
    hot.pagesChanged(paths)
    follower.schedule()
  })
  const site = new SiteServer(settings, components, pages, base)

  server.on('request', (request, response) => {
    if (!isLocal(request.headers.host))
      return void response.writeHead(403).end('Open this server as localhost.')
    const { url = '' } = request
    components.serve(request, response, () => {
      // Vite prefixes its own base to a root-relative URL in CSS, which names a file of the site.
      request.url = url.startsWith(VITE_BASE) ? url.slice(VITE_BASE.length - 1) : url
      site
        .respond(request, response)
        .catch((error) => response.writeHead(error instanceof URIError ? 400 : 500).end())
    })
  })
  const close = async (): Promise<void> => {
    pages.close()
    await follower.close()
    await Promise.all([components.close(), closeServer(server)])
  }
  try {
    await components.start(settings.cache, server)
    await follower.build()
    await hot.addIslands(follower.islandKeys).catch(() => {})
  } catch (error) {
    await close()
    throw error
  }
  return { url: origin + base, close }
}
