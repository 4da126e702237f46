import { existsSync } from 'node:fs'
import { locateComponents } from '../compile/components/sources.js'
import { diagnose, lineOf, UsageError } from '../compile/diagnostics.js'
import { OPTIONS } from '../project/options.js'
import { dirname, type Path, realPath, toPath } from '../shared/node/paths.js'
import type { DevOptions } from '../site/dev/index.js'
import type { BuildOptions } from '../site/settings.js'
import { type Flags, toNumber } from './arguments.js'

export type CommandOptions = BuildOptions & DevOptions & { strict?: boolean; vary?: readonly string[] }

const NAMES = ['ts', 'mts', 'js', 'mjs', 'cjs'].map((extension) => `competent.config.${extension}`)
const PATHS = ['input', 'out'] as const
const KNOWN = Object.keys(OPTIONS).filter((name) => !OPTIONS[name].isForCode)

/** `read` gets the files that it imports, or those that have a mistake. */
async function load(file: string, read: Set<Path>): Promise<{ options: object; imported: Path[] }> {
  const { loadOptionsFile } = await import('../compile/options-file.js')
  try {
    const loaded = await loadOptionsFile(realPath(file))
    for (const path of loaded.imported) read.add(path)
    return loaded
  } catch (error) {
    const failures = diagnose(file, error)
    for (const failure of failures) read.add(toPath(failure.file))
    throw new UsageError(failures.map(lineOf).join('\n\n'))
  }
}

/** The options file, if there is one. Paths in it are relative to it. `read` gets the files that the result depends on. */
export async function readConfig(given: string | undefined, read = new Set<Path>()): Promise<CommandOptions> {
  for (const name of given ? [given] : NAMES) read.add(realPath(name))
  const file = given ?? NAMES.find((name) => existsSync(name))
  if (!file) return {}
  if (!existsSync(file)) throw new UsageError(`There is no options file at ${file}.`)
  const { options: exported, imported } = await load(file, read)
  const unknown = Object.keys(exported).find((name) => !KNOWN.includes(name))
  if (unknown)
    throw new UsageError(`${file}: "${unknown}" is not an option. The options are ${KNOWN.join(', ')}.`)

  const config: CommandOptions = { ...exported, optionsFiles: [file, ...imported] }
  for (const name of [...PATHS, 'base'] as const) {
    const value = config[name]
    if (value === undefined) continue
    const entries = name === 'input' && Array.isArray(value) ? value : [value]
    if (entries.some((each) => typeof each !== 'string'))
      throw new UsageError(
        `${file}: "${name}" must be a string${entries === value ? ', or a list of strings' : ''}.`,
      )
    const paths = entries.map((each) => toPath(dirname(toPath(file)), each))
    if (name !== 'base') Object.assign(config, { [name]: entries === value ? paths : paths[0] })
  }
  try {
    if (config.components !== undefined)
      config.components = locateComponents(config.components, dirname(toPath(file)))
  } catch (error) {
    throw new UsageError(`${file}: ${(error as Error).message}`)
  }
  return config
}

/** The options that are given as flags. */
export function optionsIn(flags: Flags): CommandOptions {
  const given = Object.entries(OPTIONS).flatMap(([name, { flag = '' }]) => {
    const value = flags[flag as keyof Flags]
    if (value === undefined) return []
    return [[name, /^(?:workers|port)$/.test(name) ? toNumber(value as string) : value]]
  })
  return Object.fromEntries(given)
}
