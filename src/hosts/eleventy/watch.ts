/** Has Eleventy build again when one of a site's inputs changes. */
import { existsSync, statSync, utimesSync, watchFile } from 'node:fs'
import { relative, resolve, sep } from 'node:path'
import { isFile, isFolder, toPath } from '../../node/paths.js'
import { walk } from '../../node/walk.js'

/** The inputs when Eleventy began to watch. It takes no target after that, not even with a new configuration. */
let watched: string[] | undefined
const polled = new Set<string>()
let touched: string | undefined

export const isAmong = (inputs: string[], path: string): boolean =>
  inputs.some((each) => (path + sep).startsWith(each + sep))

export function addTargets(eleventy: { addWatchTarget(path: string): void }, paths: string[]): void {
  for (const path of paths)
    eleventy.addWatchTarget(`./${relative('', path).replaceAll(sep, '/')}${isFolder(path) ? '/' : ''}`)
}

function touch(): void {
  if (touched && existsSync(touched)) utimesSync(touched, new Date(), new Date())
}

/** Polls the inputs that came later. A change to one, also one `since` the build began, touches a file that Eleventy does watch. */
export function followInputs(inputs: string[], output: string, since: number): void {
  watched ??= inputs
  const known = watched
  touched = inputs.find((path) => isAmong(known, path) && !isFolder(path))
  const late = inputs.filter((each) => !isAmong(known, each))
  for (const path of late
    .flatMap((each) => withEntries(each, resolve(output)))
    .filter((each) => !(polled.has(each) || isAmong(known, resolve(each))))) {
    polled.add(path)
    watchFile(path, { interval: 300, persistent: false }, touch)
    if (isFile(path) && statSync(path).ctimeMs > since) touch()
  }
}

/** A poll of a folder sees only that an entry comes or goes. */
function withEntries(path: string, output: string): string[] {
  if (!isFolder(path)) return [path]
  const { files, folders } = walk(
    toPath(path),
    (name, each) => each === toPath(output) || /(?:^|\/)(?:\.|node_modules$)/.test(name),
  )
  return [...folders, ...files.values()]
}
