/** The plugins for Vite's dev server. */
import type { Plugin } from 'vite'
import { Changes } from '../../project/changes.js'
import { acceptUpdates } from '../../project/live/refresh.js'
import { sendFile } from '../../project/live/send-file.js'
import { type Path, toPath } from '../../shared/node/paths.js'
import type { ViteHost } from './host.js'
import { pagePlugins } from './pages.js'

export const servePlugins = (host: () => ViteHost): Plugin[] => [
  ...pagePlugins(host, {
    apply: 'serve',
    onRendered: ({ islandKeys }) => host().hot?.addIslands(islandKeys),
  }),
  {
    name: 'competent:serve',
    apply: 'serve',
    configureServer(server) {
      const { project, hot, assets } = host()
      hot?.attach(server)
      const changed = (path: Path): void => {
        if (hot) hot.fileChanged(path)
        else if (project.changed(path) || project.reads.readersOf(path).length > 0) {
          assets.clear()
          server.ws.send({ type: 'full-reload' })
        }
      }
      const changes = new Changes((paths) => paths.forEach(changed))
      server.watcher.add(project.watched).on('all', (event, name) => changes.note(event, toPath(name)))
      server.middlewares.use((request, response, next) => {
        const { url = '' } = request
        const name = url.slice(url.lastIndexOf(`/${project.options.assets}/`) + 1)
        const bytes = assets.get(name) ?? project.last?.assets.get(name)
        if (bytes) sendFile(request, response, name, bytes)
        else next()
      })
    },
    closeBundle: () => host().hot?.close(),
  },
  {
    name: 'competent:accept',
    apply: 'serve',
    applyToEnvironment: ({ config }) =>
      config.consumer === 'client' && host().refreshes && acceptUpdates((path) => host().owns(path)),
  },
]
