import { createServer } from 'node:http'
import { setTimeout as delay } from 'node:timers/promises'
import { VITE_BASE } from '../../../common/hot-messages.js'
import { fileUseOf } from '../../../compile/file-use.js'
import { ignore } from '../../../engine/maybe.js'
import { LiveComponents } from '../../../live/live-components.js'
import { checkPort, closeServer, isAllowed, listen, NOT_ALLOWED } from '../../../node/listen.js'
import { Project } from '../../../project/project.js'
import { pathOfBase } from '../../../project/urls.js'
import type { BuildResult, Said } from '../result.js'
import { type BuildOptions, readSettings } from '../settings.js'
import { OutputFollower } from './follower.js'
import { LivePages } from './live-pages.js'
import { PageServer } from './page-server.js'

export interface DevOptions
  extends Omit<BuildOptions, 'incremental' | 'shard' | 'islands' | 'workers' | 'onProgress' | 'inPlace'> {
  /** Default: 3000, or any free one if that is taken. */
  port?: number
  /** The address to listen on, such as `0.0.0.0` in a container. Default: loopback. */
  host?: string
  /** Whether the output folder is kept up to date. Default `true`. */
  write?: boolean
  /** Called after each build of the output folder, which follows when edits pause. */
  onBuild?(result: BuildResult): void
}

export interface DevServer {
  url: string
  close(): Promise<void>
}

export interface CommandHooks {
  /** Called with what a page has to say, if no build follows that would say it. */
  onPage(said: Said): void
}

/** The command gives its URL after the first build if the site has no more files than this, and it ends in this time. */
const SMALL_SITE = 100
const PATIENCE_MILLISECONDS = 3000

/** Files among the pages that a component may read, also through a package. */
const DATA = /\.(?:json|ya?ml|csv|toml|txt)$/

/** Serves a site with hot updates. It resolves after the first build, but for the command, which does not wait long. */
export async function dev(options: DevOptions, command?: CommandHooks): Promise<DevServer> {
  checkPort(options.port)
  const fixed = { incremental: true, inPlace: false, shard: undefined, workers: 0 }
  const settings = readSettings({ ...options, ...fixed }, 'dev')
  const base = pathOfBase(settings.base)
  // The assets come from this server even if the site's own are on another host.
  if (settings.base !== './') settings.base = base

  const server = createServer()
  const origin = await listen(server, options.port, options.host)
  const project = new Project(settings)
  const components = new LiveComponents(project, () => follower?.schedule())
  const { hot } = components
  const follower =
    options.write === false
      ? undefined
      : new OutputFollower(project, (result, islandKeys) => {
          hot.addIslands(islandKeys).catch(ignore)
          options.onBuild?.(result)
        })
  const pages = new LivePages(settings, (paths, isNew) => {
    // Tailwind reads the pages, and so has to read a new one.
    if (isNew && [...pages.files.values()].some((path) => project.inputs.has(path))) project.invalidate(false)
    const { readsDisk } = fileUseOf(project.last)
    for (const path of paths) {
      const isData = readsDisk || DATA.test(path)
      if (isData || project.inputs.has(path)) hot.fileChanged(path, isData)
    }
    hot.pagesChanged(paths)
    follower?.schedule()
  })
  const site = new PageServer(
    settings,
    components,
    pages,
    base,
    follower ? undefined : (command?.onPage ?? ignore),
  )

  const started = components.start(settings.cache, server)
  // Compiling goes on beside Vite's start.
  project.components().catch(ignore)
  server.on('request', async (request, response) => {
    await started.catch(ignore)
    if (!isAllowed(request.headers.host, options.vite)) return void response.writeHead(403).end(NOT_ALLOWED)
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
    await follower?.close()
    await Promise.all([components.close(), closeServer(server)])
  }
  try {
    await started
    if (command && follower && pages.files.size > SMALL_SITE) follower.schedule()
    else if (follower)
      await Promise.race([
        follower.build(),
        ...(command ? [delay(PATIENCE_MILLISECONDS, null, { ref: false })] : []),
      ])
  } catch (error) {
    await close()
    throw error
  }
  return { url: origin + base, close }
}
