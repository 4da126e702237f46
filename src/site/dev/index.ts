import { createServer } from 'node:http'
import { diagnose, lineOf, logRemarks, splitByLevel } from '../../compile/diagnostics.js'
import { checkPort, closeServer, isAllowed, listen, NOT_ALLOWED } from '../../project/live/listen.js'
import { LiveComponents } from '../../project/live/live-components.js'
import { Project } from '../../project/project.js'
import { pathOfBase } from '../../project/urls.js'
import { VITE_BASE } from '../../shared/hot-messages.js'
import { ignore } from '../../shared/maybe.js'
import type { Report } from '../build/result.js'
import { type BuildOptions, readSettings } from '../settings.js'
import { PageServer } from './page-server.js'

export interface DevOptions
  extends Omit<BuildOptions, 'incremental' | 'shard' | 'islands' | 'workers' | 'onProgress' | 'inPlace'> {
  /** Default: 3000, or any free one if that is taken. */
  port?: number
  /** The address to listen on, such as `0.0.0.0` in a container. Default: loopback. */
  host?: string
}

export interface DevServer {
  url: string
  close(): Promise<void>
  /** @internal */
  showFailure(text: string): void
}

function logToConsole({ failures, warnings }: Report): void {
  logRemarks(splitByLevel(warnings))
  for (const failure of failures) console.error(lineOf(failure))
}

/** Serves a site with hot updates. `report` gets what each page has to say when it is asked for. */
export async function dev(options: DevOptions, report = logToConsole): Promise<DevServer> {
  checkPort(options.port)
  const fixed = { incremental: false, inPlace: false, shard: undefined, workers: 0 }
  const settings = readSettings({ ...options, ...fixed }, 'dev')
  const base = pathOfBase(settings.base)
  // The assets come from this server even if the site's own are on another host.
  if (settings.base !== './') settings.base = base

  const server = createServer()
  const origin = await listen(server, options.port, options.host)
  const project = new Project(settings)
  const components = new LiveComponents(project)
  const site = new PageServer(settings, components, base, report)

  const started = components.start(server)
  // Compiling goes on beside Vite's start.
  project.components().catch((error) => report({ failures: diagnose('.', error), warnings: [] }))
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
    await Promise.all([components.close(), closeServer(server)])
  }
  try {
    await started
  } catch (error) {
    await close()
    throw error
  }
  return { url: origin + base, close, showFailure: (text) => components.hot.showFailure(text) }
}
