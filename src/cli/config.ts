import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { diagnose, show, UsageError } from '../compile/diagnostics.js'
import { projectOf, realPath } from '../compile/paths.js'
import type { DevOptions } from '../dev/server.js'
import type { BuildOptions } from '../site/settings.js'

export type Config = BuildOptions & DevOptions & { strict?: boolean; vary?: readonly string[] }

const NAMES = ['ts', 'mts', 'js', 'mjs', 'cjs'].map((extension) => `competent.config.${extension}`)
const PATHS = ['input', 'out', 'components'] as const
const KNOWN = [
  ...PATHS,
  'base',
  'assets',
  'vite',
  'strict',
  'everyPage',
  'islands',
  'inPlace',
  'include',
  'data',
  'vary',
  'concurrency',
  'timeout',
  'limits',
  'incremental',
  'workers',
  'port',
]

async function load(file: string): Promise<unknown> {
  try {
    const path = realPath(file)
    const place = { folder: dirname(path), project: projectOf(path), base: '/', assets: '' }
    const { importOptions } = await import('../compile/server/server-build.js')
    return await importOptions(path, { ...place, urls: 'inline', mode: 'production' })
  } catch (error) {
    throw new UsageError(diagnose(file, error).map(show).join('\n\n'))
  }
}

/** The options file, if there is one. Paths in it are relative to it. */
export async function readConfig(given: string | undefined): Promise<Config> {
  const file = given ?? NAMES.find((name) => existsSync(name))
  if (!file) return {}
  if (!existsSync(file)) throw new UsageError(`There is no options file at ${file}.`)
  const exported = await load(file)
  if (typeof exported !== 'object' || exported === null)
    throw new UsageError(`${file}: The default export must be an object.`)
  const unknown = Object.keys(exported).find((name) => !KNOWN.includes(name))
  if (unknown)
    throw new UsageError(`${file}: "${unknown}" is not an option. The options are ${KNOWN.join(', ')}.`)

  const config: Config = { ...exported, optionsFile: file }
  for (const name of [...PATHS, 'base'] as const) {
    const value = config[name]
    if (value === undefined) continue
    if (typeof value !== 'string') throw new UsageError(`${file}: "${name}" must be a string.`)
    if (name !== 'base') config[name] = resolve(dirname(file), value)
  }
  return config
}
