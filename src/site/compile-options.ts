import { readdirSync } from 'node:fs'
import { type CompileOptions, pathsOf } from '../compile/compiled.js'
import { isWithin } from '../compile/paths.js'
import { outputFolders } from './output/record.js'
import type { Settings } from './settings.js'

/** How a site's components are compiled. */
export function compileOptionsOf(settings: Settings, vite: object | undefined): CompileOptions {
  const { components, folder, input: pages, out, project, base, assets, mode } = settings
  // Tailwind would find class names in old output. Without it, reading the records would be wasted.
  const mayScan = vite !== undefined || hasPostCss(project)
  const others = mayScan
    ? [...outputFolders(settings, project).keys()].filter((each) => !isWithin(each, pages))
    : []
  const urls = base === './' ? 'page' : 'base'
  // Vite would take a file among the components for one that is copied.
  const publicDir = pathsOf(components).some((path) => isWithin(pages, path)) ? undefined : pages
  return {
    components,
    folder,
    project,
    base,
    assets,
    urls,
    mode,
    vite,
    pages,
    publicDir,
    outputs: [out, ...others],
  }
}

const hasPostCss = (project: string): boolean => readdirSync(project).some((name) => name.includes('postcss'))
