/** The middleware while its components are edited. */
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import { foldersOf } from '../compile/compiled.js'
import { diagnose, Failed, lineOf, logRemarks, shortPath, splitByLevel } from '../compile/diagnostics.js'
import { Inspection } from '../project/inspection.js'
import { closeServer, isAllowed, listen } from '../project/live/listen.js'
import { LiveComponents } from '../project/live/live-components.js'
import { PageFiles } from '../project/page-files.js'
import { Project } from '../project/project.js'
import { declared, ISLANDS_FOLDER } from '../project/site-bundle.js'
import type { Watcher } from '../project/streamed-links.js'
import { pathOfBase } from '../project/urls.js'
import { RenderError } from '../render/engine/errors.js'
import { VITE_BASE } from '../shared/hot-messages.js'
import { ignore } from '../shared/maybe.js'
import { hash } from '../shared/node/hash.js'
import { isFolder, join } from '../shared/node/paths.js'
import { partsAsset } from './compile.js'
import { NotCompiled, type Snapshot } from './exchange.js'
import { makeMiddleware } from './middleware.js'
import type { Middleware } from './options.js'
import { type MiddlewareOptions, readServerSettings } from './settings.js'

/**
 * In the proxy, any component may be an island while the project names none, as it may be in a build. And the proxy
 * passes the WebSocket of hot updates on to `origin`, so that a container needs one port.
 */
export async function liveMiddleware(
  options: MiddlewareOptions,
  isInProxy: boolean,
): Promise<Middleware & { origin: string; showFailure(text: string): void }> {
  const settings = readServerSettings(options)
  const base = pathOfBase(settings.base)
  const project = new Project({ ...settings, base })
  const live = new LiveComponents(project)
  const { hot } = live
  project.watch((paths) => live.changed(paths))
  const [partsScript, partsBytes] = partsAsset(settings.assets)
  const declaresIslands = (): boolean =>
    settings.islands !== undefined ||
    foldersOf(settings.components).some((folder) => isFolder(join(folder, ISLANDS_FOLDER)))

  const allows = (host: string | undefined): boolean => isAllowed(host, options.vite)
  const linesOf = (error: unknown): string[] => diagnose(shortPath(settings.folder), error).map(lineOf)
  // The terminal shows the page's line. The overlay does not, since it may hold what a component hides.
  const pageLinesOf = (error: unknown): string[] =>
    diagnose((error instanceof RenderError && error.filename) || shortPath(settings.folder), error).map(
      (diagnostic) => lineOf({ ...diagnostic, excerpt: undefined }),
    )
  const failurePage = (error: unknown): string =>
    hot.standInPage(base, 'Failed', error instanceof NotCompiled ? linesOf(error.cause) : pageLinesOf(error))
  /** What the last compilation had to say, which is logged once. */
  let reported: unknown
  async function snapshot(): Promise<Snapshot> {
    const { version } = hot
    const failures: string[] = []
    const fail = (error: unknown): unknown => failures.push(...pageLinesOf(error))
    const watch = (inspection: Inspection): Watcher => {
      let [text, html] = ['', '']
      return {
        warn: inspection.warn,
        fail,
        workspace: (path) => new PageFiles({ onRead: project.reads.begin(path) }),
        read: (part) => {
          text += part
        },
        wrote: (part) => {
          html += part
        },
        addIslands: (keys) => void hot.addIslands(keys).catch(ignore),
        state: () => ({ version, failures }),
        finish(page, effects) {
          const found = inspection.diagnostics(page, text, html, effects)
          const broken = found.filter(({ isFailure }) => isFailure)
          logRemarks(splitByLevel(found))
          if (broken.length > 0) fail(new Failed(broken))
          const digest = /livereload|reload-client/i.test(text) ? hash(text) : undefined
          return {
            version,
            failures,
            digest,
            source: failures.length > 0 ? undefined : page.options.filename,
          }
        },
      }
    }
    try {
      const components = await project.components()
      const { islandKeys } = declared(components, settings.islands)
      await hot.addIslands([...islandKeys])
      if (components !== reported) logRemarks(splitByLevel(components.compiled.warnings))
      reported = components
      const islands = isInProxy && !declaresIslands() ? undefined : islandKeys
      const manifest = { ...components, base, prefix: base, partsScript, links: hot.links }
      return {
        registry: { ...components.registry, islands },
        manifest,
        watcher: watch(new Inspection(components)),
      }
    } catch (error) {
      if (error !== reported) console.error(linesOf(error).join('\n\n'))
      reported = error
      throw new NotCompiled('', { cause: error })
    }
  }

  // The application's server is not ours to listen on, so hot updates get a server of their own.
  const server = createServer((request, response) => {
    const refuse = (): unknown => response.writeHead(404).end()
    if (allows(request.headers.host)) live.serve(request, response, refuse)
    else refuse()
  })
  const close = async (): Promise<void> => void (await Promise.all([live.close(), closeServer(server)]))
  const origin = await listen(server, 0)
  try {
    const isImmutable = (name: string): boolean => !project.last?.unhashed.includes(name)
    const pages = makeMiddleware(
      {
        base,
        asset: (name) => (name === partsScript ? partsBytes : live.asset(name)),
        isImmutable,
        snapshot,
        failurePage,
        close,
      },
      options,
    )
    await live.start(server, isInProxy ? undefined : new URL(origin))
    await snapshot().catch(ignore)
    return {
      origin,
      close,
      showFailure: (text) => hot.showFailure(text),
      node(request, response, next) {
        const render = (): void => pages.node(request, response, next)
        if (allows(request.headers.host as string))
          live.serve(request as IncomingMessage, response as ServerResponse, render)
        else render()
      },
      async fetch(request, next, given) {
        const { host, pathname, search } = new URL(request.url)
        if (!pathname.startsWith(VITE_BASE) || !allows(host)) return pages.fetch(request, next, given)
        return fetch(origin + pathname + search, { headers: request.headers })
      },
    }
  } catch (error) {
    await close()
    throw error
  }
}
