import { readProject } from '../../project/options.js'
import { Project } from '../../project/project.js'
import { declared } from '../../project/site-bundle.js'
import { ignore } from '../../shared/maybe.js'
import { exists, holderOf, realPath, toNative } from '../../shared/node/paths.js'
import { HostedPages } from './hosted-pages.js'
import type { CreateSiteOptions, Site } from './types.js'

/** Compiles components, for a generator that holds its pages in memory. It rejects for bad options only. */
export async function createSite(options: CreateSiteOptions = {}): Promise<Site> {
  const outputs = options.out === undefined ? [] : [realPath(options.out)]
  const project = new Project({ ...readProject('createSite', options), outputs })
  const pages = new HostedPages(project)
  // This throws if `islands` lists an unknown key.
  await project.components().then((components) => declared(components, options.islands), ignore)
  let isClosed = false
  return {
    render: (source, page) =>
      isClosed
        ? Promise.reject(new Error('The site is closed. Call createSite again.'))
        : pages.render(source, page),
    link: (list) => pages.link(list),
    get inputs() {
      // A watcher sees a missing file come in the nearest folder that is there.
      const missing = project.reads.paths.filter((path) => !exists(path))
      return [...new Set([...project.watched.filter(exists), ...missing.map(holderOf)])].map(toNative)
    },
    async reload() {
      if (!isClosed) await project.reload()
    },
    watch(onChange) {
      if (!isClosed) project.onEdit(() => onChange())
    },
    close() {
      isClosed = true
      return project.close()
    },
  }
}
