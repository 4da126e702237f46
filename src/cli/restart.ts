/** Restarts a dev server, or a watch, after a change to a file that it reads only at its start. */
import { setTimeout } from 'node:timers/promises'
import type { UserConfig } from 'vite'
import { readComponents } from '../compile/components/sources.js'
import { diagnose, lineOf } from '../compile/diagnostics.js'
import { Watcher } from '../project/watcher.js'
import { join, type Path } from '../shared/node/paths.js'
import type { CommandOptions } from './config.js'
import type { Terminal } from './terminal.js'

export interface Running {
  /** Unset if it serves nothing. */
  url?: string
  close(): Promise<void>
  /** Shows a failure in the open tabs. */
  showFailure?: ((text: string) => void) | undefined
}

/** Returns the options, and adds the files that they were read from to `files`. */
export type ReadOptions = (files?: Set<Path>) => Promise<CommandOptions>

/** Milliseconds in which further changes join a restart. A second restart would cut off the tabs that the first has reloaded. */
const SETTLING = 60

const projectFiles = (mode = 'development'): string[] => [
  'package.json',
  'tsconfig.json',
  'jsconfig.json',
  ...['.env', `.env.${mode}`].flatMap((name) => [name, `${name}.local`]),
]

/** Resolves to the URL, which stays unless the option `port` or `base` changes. */
export async function startAndRestart(
  readOptions: ReadOptions,
  start: (config: CommandOptions) => Promise<Running>,
  terminal: Terminal,
): Promise<string | undefined> {
  const files = new Set<Path>()
  let watcher: Watcher | undefined
  let isDue = false
  const onChange = (): void => {
    if (!isDue) turn = turn.then(restart)
    isDue = true
  }
  async function read(): Promise<CommandOptions> {
    try {
      const config = await readOptions(files)
      const { project } = readComponents(config.components, '.', true)
      for (const name of projectFiles((config.vite as UserConfig | undefined)?.mode))
        files.add(join(project, name))
      watcher ??= new Watcher(onChange, config)
      return config
    } finally {
      watcher?.add([...files].filter((path) => !path.includes('node_modules')))
    }
  }

  const starting = read().then(start)
  let turn: Promise<unknown> = starting.catch(() => {})
  let running: Running | undefined = await starting
  const port = running.url ? Number(new URL(running.url).port) : undefined

  // While the options are broken, the server runs on with the old ones.
  async function restart(): Promise<void> {
    await setTimeout(SETTLING)
    isDue = false
    try {
      const config = await read()
      await running?.close()
      running = undefined
      running = await start({ ...config, port: config.port || port })
      terminal.say(
        { url: running.url },
        `The options have changed.${running.url ? ` Serving ${running.url}` : ''}`,
      )
    } catch (error) {
      terminal.failed(error)
      running?.showFailure?.(diagnose('.', error).map(lineOf).join('\n\n'))
    }
  }
  return running.url
}
