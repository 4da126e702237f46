import { readdirSync } from 'node:fs'
import { type CompileOptions, pathsOf } from '../../compile/compiled.js'
import { isWithin } from '../../node/paths.js'
import { outputFolders } from './output/record.js'
import type { Settings } from './settings.js'

/** How a site's components are compiled. */
export function compileOptionsOf(settings: Settings, vite: object | undefined): CompileOptions {
  const { components, folder, input: pages, out, project, base, assets, mode } = settings
  // Tailwind would find class names in old output. The records are read only if Tailwind may be in use.
  const mayScan = vite !== undefined || hasPostCss(project)
  const others = mayScan
    ? [...outputFolders(settings, project).keys()].filter((each) => !isWithin(each, pages))
    : []
  const urls = base === './' ? 'page' : 'base'
  // With components among the pages, Vite would take their imported files for public files, which are copied.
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
