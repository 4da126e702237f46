import { crossing, valueOfSignal } from '../../render/engine/serialize.js'
import { type IoOptions, normalizeIo } from '../../shared/io-options.js'
import type { Signal } from '../../shared/signals.js'
import { CHUNKS, fileOf, hasSignals, inlineRuntime, LIB, readBrowserFile, SIGNALS } from './assets.js'
import { literal } from './code.js'
import { type ComponentMap, type Import, property, quote, readMap, writeImports } from './imports.js'

export interface ScriptOptions {
  /** Where the components are: `{ './file.js': ['default-key', 'named-key'] }`. */
  map: ComponentMap
  /** Mounts when in view. Default `false`. */
  io?: boolean | IoOptions
  /** The package to import Preact from, or `false` if all components are plain. Default `'preact'`. */
  preact?: string | boolean
  /** Given to every component, as data. `code()` marks JavaScript source. */
  props?: Record<string, unknown>
  /** Also imports `h`. Default `false`. */
  includeH?: boolean
  /** Imports the runtime from the files of `writeAssets`; a string is their folder. Default `false`. */
  externalAssets?: boolean | string
  /** Imports each component, and Preact, when it is first needed. Default `false`; the loader always does. */
  split?: boolean
}

/** What `markExported` is told, or an item of `exported`. */
export interface ListedInstance {
  key: string
  id: string
  props?: Record<string, unknown>
  children?: readonly string[]
}

/** An ES module that mounts these instances. */
export function makeComponentsScript(exported: readonly ListedInstance[], options: ScriptOptions): string {
  const known = readMap(options?.map)
  const imports = [...new Set(exported.map(({ key }) => key))].map((key) => {
    const found = known.get(key)
    if (found) return found
    throw new Error(`<${key}> is exported, but the map does not say where to import it from.`)
  })
  warnOfSharedIds(exported)
  /** Each signal is made once, in a variable, so that islands share it. */
  const signals = new Map<Signal, string>()
  const declarations: string[] = []
  function nameOf(signal: Signal): string {
    if (!signals.has(signal)) {
      const name = `_signal${signals.size}`
      signals.set(signal, name)
      declarations.push(`const ${name} = _makeSignal(${literal(valueOfSignal(signal), nameOf)})`)
    }
    return signals.get(signal) as string
  }
  const instances = exported.map(({ key, id, props = {}, children = [] }) => {
    const data = crossing(`<${key}>`, () => literal(props, nameOf))
    return `{ key: ${quote(key)}, id: ${quote(String(id))}, props: ${data}, children: ${literal(children)} }`
  })
  const script = writeScript('startComponents', imports, options, [
    `instances: ${block('[]', instances, '  ')}`,
  ])
  if (signals.size === 0) return script
  return [`import { signal as _makeSignal } from ${quote(SIGNALS)}`, ...declarations, script].join('\n')
}

/** An ES module for every page of a site. It mounts the islands that it finds, now or later. */
export function makeLoaderScript(options: ScriptOptions): string {
  const imports = [...readMap(options?.map).values()]
  const folder = assetsFolder(options)
  const usesSignals = options.preact !== false && ['.', ...Object.keys(options.map)].some(hasSignals)
  // With a `catch`, esbuild does not fail where the script is bundled out of the package's reach.
  const signals = `signals: () => import(${quote(SIGNALS)}).catch((error) => Promise.reject(error))`
  return writeScript('startIslands', imports, { ...options, split: true }, [
    ...CHUNKS.map(
      (chunk) =>
        `${chunk}: () => import(${quote(folder ? folder + fileOf(chunk) : `competent/runtime/${chunk}`)})`,
    ),
    ...(usesSignals ? [signals] : []),
  ])
}

/**
 * The modules that a built site's loader imports. Each is a list of URLs: the module's, and then those of its chunks.
 * @internal
 */
export interface SiteModules {
  /** The module of each key, or the source of the loader's whole option `components`. */
  components: Map<string, string[]> | string
  /** The runtime's modules, by the name of the loader's option. */
  runtime: Map<string, string[]>
}

/** A function that imports a module. Its imports are asked for along with it, so that an island hydrates in one round trip. @internal */
export const lazyImport = ([url, ...imports]: string[]): string =>
  `() => ${imports.length > 0 ? `(preload(${imports.map(quote).join(', ')}), import(${quote(url)}))` : `import(${quote(url)})`}`

/** @internal */
export function makeSiteLoader({ components, runtime }: SiteModules): string {
  const entryOf = ([key, urls]: [string, string[]]): string => `${property(key)}: [${lazyImport(urls)}]`
  const byKey = typeof components === 'string' ? components : block('{}', [...components].map(entryOf), '  ')
  const settings = [...runtime].map(([name, urls]) => `${name}: ${lazyImport(urls)}`)
  const call = `startIslands(${block('{}', [`components: ${byKey}`, ...settings, 'ready: whenParsed()', 'accepts: isOwn'], '')})\n`
  return `${readBrowserFile('site-loader.js')}\n${call}`
}

function writeScript(
  main: 'startComponents' | 'startIslands',
  imports: Import[],
  options: ScriptOptions,
  extra: string[],
): string {
  const { io, preact = true, props, includeH, split = false } = options
  const { statements, entries } = writeImports(imports, split)
  const settings = [`components: ${block('{}', entries, '  ')}`]

  if (preact) {
    const from = quote(preact === true ? 'preact' : preact)
    if (includeH) statements.unshift(`import { h } from ${from}`)
    if (split) settings.push(`preact: () => import(${from})`)
    else {
      statements.unshift(`import { Component, createElement, hydrate, options, render } from ${from}`)
      settings.push('preact: () => ({ Component, h: createElement, hydrate, options, render })')
    }
  }
  if (io) settings.push(`io: ${literal(normalizeIo(io === true ? {} : io))}`)
  if (props) settings.push(`props: ${crossing('The props option', () => literal(props))}`)

  const folder = assetsFolder(options)
  if (folder) statements.push(`import { ${main} } from ${quote(folder + LIB)}`)
  const call = `${main}(${block('{}', [...settings, ...extra], '')})\n`
  return [statements.join('\n'), folder ? '' : inlineRuntime(main).trimEnd(), call]
    .filter(Boolean)
    .join('\n\n')
}

function assetsFolder({ externalAssets }: ScriptOptions): string | undefined {
  if (!externalAssets) return undefined
  if (externalAssets === true) return './'
  const folder = externalAssets.replace(/\/?$/, '/')
  return /^(?:\.{0,2}\/|[a-z]+:)/i.test(folder) ? folder : `./${folder}`
}

function block([open, close]: string, items: string[], indent: string): string {
  return `${open}\n${items.map((item) => `${indent}  ${item},\n`).join('')}${indent}${close}`
}

function warnOfSharedIds(exported: readonly ListedInstance[]): void {
  const keys = new Map<string, string>()
  for (const { key, id } of exported) {
    const first = keys.get(id)
    if (first === undefined) keys.set(id, key)
    else console.warn(`competent: <${first}> and <${key}> both have the id "${id}", so only one can mount.`)
  }
}
