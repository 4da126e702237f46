/** How the source of a component is read, whatever tsconfig says. */

import { fileURLToPath, pathToFileURL } from 'node:url'
import { type Plugin, transformWithOxc, type UserConfig } from 'vite'
import { escapePattern } from '../scan/keys.js'
import { dirname, type Path, pathOf, toNative, toPath } from '../shared/node/paths.js'
import { ownFile } from '../shared/own-files.js'
import { type CompileOptions, foldersOf } from './compiled.js'
import { isCommonJs, languageOf, SCRIPT } from './syntax.js'
import { usersNodeEnv } from './vite.js'

const OWN_CODE = toPath(fileURLToPath(ownFile('dist')))
/** Virtual modules, and this package but for the kits' components. */
const NOT_USERS = new RegExp(`^(?:\0|${escapePattern(OWN_CODE)}/(?!kits/\\w+/components/))`)
const LOCATION = /import\.meta\.(?:url|dirname|filename)|__dirname|__filename/

/** A hook's filter for the user's scripts, and for those that packages ship uncompiled. */
export const usersScripts = ({ components }: CompileOptions) => ({
  id: {
    include: [
      /^[^?]*\.[jt]sx(?:\?|$)/,
      /^(?!.*\/node_modules\/)[^?]*\.[cm]?[jt]s(?:\?|$)/,
      ...foldersOf(components).map(
        (folder) => new RegExp(`^${escapePattern(folder)}/(?!.*node_modules/)[^?]*\\.[cm]?[jt]s(?:\\?|$)`),
      ),
    ],
    exclude: [NOT_USERS, /[?&](?:raw|url|(?:shared)?worker)\b/],
  },
})

/** Lets a bundled file find the files beside its source. */
function locationOf(path: Path): Record<string, string> {
  const [file, folder, url] = [toNative(path), toNative(dirname(path)), pathToFileURL(path).href].map(
    (text) => JSON.stringify(text),
  )
  return {
    __filename: file,
    __dirname: folder,
    'import.meta.filename': file,
    'import.meta.dirname': folder,
    'import.meta.url': url,
  }
}

export const browserConstants = (mode: string): Record<string, string> => ({
  __filename: '""',
  __dirname: '""',
  'process.env.NODE_ENV': JSON.stringify(mode),
  'process.env': '{}',
})

/** Vite's `define` takes source text, or any other value as JSON. */
const asSource = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value))

/** The project's own code reads the NODE_ENV that was set. Packages get the mode, since they know no `staging`. */
function ownNodeEnv({ vite, mode }: CompileOptions): Record<string, string> {
  const defined = (vite as UserConfig | undefined)?.define?.['process.env.NODE_ENV']
  return { 'process.env.NODE_ENV': asSource(defined ?? JSON.stringify(usersNodeEnv() || mode)) }
}

export interface Reading {
  /** Whether a file is ours to read. Default: all. */
  owns?(path: Path): boolean
  /** Registers components for hot updates. */
  refresh?: boolean
}

/** Compiles JSX for Preact, and gives each side its constants. */
export function readSources(options: CompileOptions, reading: Reading = {}): Plugin[] {
  const { owns = () => true, refresh } = reading
  const nodeEnv = ownNodeEnv(options)
  const compile = async (source: string, path: Path, define: Record<string, string>) => {
    const { code, map } = await transformWithOxc(source, path, {
      lang: languageOf(path),
      sourceType: isCommonJs(path, source) ? 'commonjs' : 'module',
      jsx: { runtime: 'automatic', importSource: 'preact', refresh, development: refresh },
      define,
    })
    return { code, map }
  }
  const scripts: Plugin = {
    name: 'competent:sources',
    enforce: 'pre',
    transform: {
      filter: usersScripts(options),
      handler(source, id) {
        const path = pathOf(id)
        if (!owns(path)) return null
        const { consumer, define } = this.environment.config
        if (consumer === 'server') return compile(source, path, { ...locationOf(path), ...nodeEnv })
        const given = Object.entries(define ?? {}).filter(([name]) => name.startsWith('process.env'))
        const constants = Object.fromEntries(given.map(([name, value]) => [name, asSource(value)]))
        return compile(source, path, { ...browserConstants(options.mode), ...nodeEnv, ...constants })
      },
    },
  }
  const packages: Plugin = {
    name: 'competent:locations',
    enforce: 'pre',
    transform: {
      filter: { id: { include: /\/node_modules\//, exclude: NOT_USERS }, code: LOCATION },
      handler(source, id) {
        const isServer = this.environment.config.consumer === 'server'
        return isServer && SCRIPT.test(id) ? compile(source, pathOf(id), locationOf(pathOf(id))) : null
      },
    },
  }
  return [scripts, packages]
}
