/** Has Eleventy build again when one of a site's inputs changes. */
import { existsSync, statSync, utimesSync, watchFile } from 'node:fs'
import { relative, sep } from 'node:path'

/** The inputs when Eleventy began to watch. It takes no target after that, not even with a new configuration. */
let watched: string[] | undefined
const polled = new Set<string>()
let touched: string | undefined

export const isAmong = (inputs: string[], path: string): boolean =>
  inputs.some((each) => (path + sep).startsWith(each + sep))
const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory()

export function addTargets(eleventy: { addWatchTarget(path: string): void }, paths: string[]): void {
  for (const path of paths)
    eleventy.addWatchTarget(`./${relative('', path).replaceAll(sep, '/')}${isFolder(path) ? '/' : ''}`)
}

function touch(): void {
  if (touched && existsSync(touched)) utimesSync(touched, new Date(), new Date())
}

/** Polls the inputs that came later. A change to one touches a file that Eleventy does watch. */
export function followInputs(inputs: string[]): void {
  watched ??= inputs
  const known = watched
  touched = inputs.find((path) => isAmong(known, path) && !isFolder(path))
  for (const path of inputs.filter((each) => !isAmong(known, each) && !polled.has(each))) {
    polled.add(path)
    watchFile(path, { interval: 300, persistent: false }, touch)
  }
}
