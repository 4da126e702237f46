import { ignore } from '../engine/maybe.js'
import { isFolder, type Path } from '../node/paths.js'
import { FolderWatcher } from '../node/watch.js'
import type { Project } from './project.js'

/** Calls `onChange` after each change that concerns a project, once it has compiled, and with `atOnce` also now. Calls take turns. Returns how to stop. */
export function watchProject(project: Project, onChange: () => unknown, atOnce = false): () => void {
  let turn: Promise<unknown> = Promise.resolve()
  let isDue = false
  let isStopped = false
  const run = async (): Promise<void> => {
    isDue = false
    if (!isStopped) await project.components().catch(ignore)
    if (!isStopped) await onChange()
  }
  const watcher = new FolderWatcher((paths: Path[]) => {
    if (paths.some(isFolder)) follow()
    if (
      paths.filter((path) => project.changed(path) || project.reads.readersOf(path).length > 0).length ===
        0 ||
      isDue
    )
      return
    isDue = true
    turn = turn.then(run).catch(console.error)
  }, project.options.vite)
  const follow = (): void => watcher.set(project.watchedFolders)
  project.onCompile.add(follow)
  project.reads.onNew.add(watcher.add)
  follow()
  if (atOnce) turn = run().catch(console.error)
  return () => {
    isStopped = true
    project.onCompile.delete(follow)
    watcher.close()
  }
}
