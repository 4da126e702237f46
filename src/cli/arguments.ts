import { parseArgs } from 'node:util'
import { UsageError } from '../compile/diagnostics.js'

const COMMANDS = {
  init: ['[name]', 'Copy a starter into this folder: docs, server, or with no name a first page'],
  build: ['[dir]', 'Render the pages in dir (default: site), and copy the rest'],
  dev: ['[dir]', 'Serve on localhost, with hot updates'],
  check: ['[dir]', 'Report all that a build would, and write nothing'],
  types: ['', 'Write the tags and props for VS Code and TypeScript'],
  proxy: ['<url>', 'Render the pages of another server'],
  bundle: ['', 'Write the middleware and its assets, to run without the sources'],
  render: ['[file]', 'Render a file, or standard input, to standard output'],
}

const SITE = 'build check dev'
const LINKING = `${SITE} proxy bundle`
const ALL = `${LINKING} types render`

/** `commands` are those that take it. */
const flag = (commands: string, help: string) => ({ type: 'boolean', value: '', commands, help }) as const
const text = (value: string, commands: string, help: string) =>
  ({ type: 'string', value, commands, help }) as const
const list = (value: string, commands: string, help: string) =>
  ({ ...text(value, commands, help), multiple: true }) as const

const FLAGS = {
  components: list('<path>', ALL, 'A folder, file or package; may be repeated (default: components)'),
  config: text('<file>', ALL, 'The options file (default: competent.config.ts, if there is one)'),
  mode: text('<name>', ALL, "Vite's mode, which chooses the .env files"),
  out: text('<path>', `${SITE} bundle types render`, 'The output folder, or for render the file'),
  base: text('<url>', LINKING, 'Where the site is served from (default: /; ./ for relative links)'),
  assets: text('<dir>', `${LINKING} render`, 'The folder for scripts and styles (default: _competent)'),
  'every-page': flag(LINKING, 'Link the script and all styles on every page, for htmx and the like'),
  'inline-styles': flag(LINKING, "Write each page's styles into it, so that it paints sooner"),
  include: list('<glob>', SITE, 'Copy these files although they look private; may be repeated'),
  strict: flag('build bundle render', 'Exit 1 on warnings too'),
  'in-place': flag('build check', "Render a generator's output where it stands"),
  incremental: flag('build', 'Skip pages whose source, components and options have not changed'),
  shard: text('<i/n>', 'build', 'Build part i of n; the parts can be merged by copying'),
  workers: text('<n>', 'build check', 'Threads besides the main one (default: 0)'),
  port: text('<n>', 'dev proxy', 'The port (default: 3000, or a free one)'),
  host: text('<address>', 'dev proxy', 'Listen there, and not on loopback; 0.0.0.0 in a container'),
  proxy: text('<url>', 'dev', 'Take the pages from this server, such as hugo server'),
  bundle: text('<dir>', 'proxy', 'Run what competent bundle wrote there, and not the sources'),
  'upstream-timeout': text('<s>', 'proxy', "Seconds to wait for the upstream's headers (default: 60)"),
  'trust-forwarded': flag('proxy', 'Believe X-Forwarded-* from any client, as behind a balancer'),
  browser: flag('bundle', 'Write browser/elements.js, which defines the islands as custom elements'),
  'no-shadow': flag('bundle', 'With --browser, render in each element itself, and not in a shadow root'),
  format: text('<format>', 'render', "html or markdown (default: by the file's name, else html)"),
  update: flag('render', 'Rewrite the regions of the files where they stand'),
  check: flag('render', 'Exit 1 if a file would change, and write nothing'),
  watch: flag('render', 'With --out or --update, render again after each change'),
  quiet: flag(ALL, 'Print failures only'),
  json: flag(ALL, 'Print the result as JSON'),
  help: { ...flag('', ''), short: 'h' },
  version: { ...flag('', ''), short: 'v' },
} as const

const flagsOf = (command: string) =>
  Object.entries(FLAGS).filter(([, { commands }]) => commands.includes(command))

/** The help of one command, or with none the list of commands. */
export function helpFor(command: string | undefined): string {
  const row = (name: string, help: string): string => `  ${name.padEnd(26)}${help}\n`
  const usages = Object.entries(COMMANDS)
    .filter(([name]) => name === (command ?? name))
    .map(([name, [path, help]]) => row(`competent ${name} ${path}`, help))
  const flags = command
    ? flagsOf(command).map(([name, { value, help }]) => row(`--${name} ${value}`, help))
    : [row('<command> --help', "Show a command's options"), row('--version', 'Show the version')]
  const options = flags.length > 0 ? `Options\n${flags.join('')}\n` : ''
  return `Renders Preact components in HTML and Markdown.\n\nUsage\n${usages.join('')}\n${options}The exit code is 1 if a page failed, and 2 for bad usage.\n`
}

function parse(args: string[]) {
  try {
    return parseArgs({ args, options: FLAGS, allowPositionals: true })
  } catch (error) {
    throw new UsageError((error as Error).message.replace(/\. To specify.*/s, '.'))
  }
}

export type Flags = ReturnType<typeof parse>['values']

export const toNumber = (text: string | undefined): number | undefined =>
  text === undefined ? undefined : Number(text.trim() || Number.NaN)

/** Says what is wrong with flags that are each valid. */
function findConflict(command: string, [path, extra]: string[], flags: Flags): string | undefined {
  const given = (...names: string[]): string | undefined => names.find((name) => name in flags)
  const foreign = Object.keys(flags).find((name) => !flagsOf(command).some(([own]) => own === name))
  const linking = given('base', 'assets', 'every-page', 'inline-styles')
  const compiling = linking ?? given('components', 'config', 'mode')
  if (extra !== undefined && !flags.update) return `${command} takes one path, but "${extra}" is a second.`
  if (path !== undefined && (command === 'bundle' || flags.proxy))
    return `${flags.proxy ? 'dev --proxy' : command} takes no folder of pages, but "${path}" is one.`
  if (foreign) return `${command} does not take --${foreign}.`
  if (flags['no-shadow'] && !flags.browser) return '--no-shadow needs --browser.'
  if (flags.browser && linking)
    return `--${linking} has no effect with --browser, whose script works under any URL.`
  if (given('bundle') && compiling)
    return `--${compiling} has no effect on a bundle that is made already. Give it to competent bundle.`
}

export function readArguments(args: string[]): { command: string; paths: string[]; flags: Flags } {
  const { values: flags, positionals } = parse(args)
  const [command, ...paths] = positionals
  const isKnown = Object.hasOwn(COMMANDS, command)
  if (flags.help || flags.version)
    return { command: flags.help ? 'help' : 'version', paths: isKnown ? [command] : [], flags }
  const problem = isKnown
    ? findConflict(command, paths, flags)
    : `${command ? `"${command}" is not a command. ` : ''}Use build, dev, check, types, proxy, bundle or render. To start a project, use init.`
  if (problem) throw new UsageError(problem)
  return { command, paths, flags }
}
