import { parseArgs } from 'node:util'
import { UsageError } from '../node/diagnostics.js'

export const HELP = `Renders Preact components in HTML and Markdown.

Usage
  competent init [name]     Copy a starter into this folder: docs, server, or with no name a first page
  competent build [dir]     Render the pages in dir (default: site), and copy the rest
  competent dev [dir]       Serve on localhost, with hot updates
  competent check [dir]     Report all that a build would, and write nothing
  competent types           Write the tags and props for VS Code and TypeScript
  competent proxy <url>     Render the pages of another server
  competent bundle          Write the middleware and its assets, to run without the sources
  competent render [file]   Render a file, or standard input, to standard output

Options
  --components <path>  A folder, file or package of components; may be repeated (default: components)
  --config <file>      The options file (default: competent.config.ts, if there is one)
  --mode <name>        Vite's mode, which chooses .env files (default: production, or development under dev)
  --quiet              Print failures only
  --json               Print the result as JSON
  -h, --help           Show this
  -v, --version        Show the version

build, check, dev, proxy and bundle
  --out <dir>          The output folder (default: dist)
  --base <url>         Where the site is served from (default: /; ./ for relative links)
  --assets <dir>       The folder in it for scripts and styles (default: _competent)
  --every-page         Link the script and all styles on every page, for htmx and the like
  --inline-styles      Write each page's styles into it, up to 32 KB, so that it paints sooner
  --include <glob>     Copy these files although they look private; may be repeated

build, bundle and render
  --strict             Exit 1 on warnings too, as check does

build
  --in-place           Render a generator's output where it stands
  --incremental        Skip pages whose source, components and options have not changed
  --shard <i/n>        Build part i of n; the parts can be merged by copying
  --workers <n>        Threads besides the main one (default: 0)

dev and proxy
  --port <n>           The port (default: 3000, or a free one)
  --proxy <url>        dev: Take the pages from this server, such as hugo server
  --host <address>     Listen there, and not on loopback; 0.0.0.0 in a container

proxy
  --bundle <dir>           Run what competent bundle wrote there, and not the sources
  --upstream-timeout <s>   Seconds to wait for the upstream's headers (default: 60)
  --trust-forwarded        Believe X-Forwarded-* from any client, as behind a balancer

bundle
  --browser            Write browser/elements.js, which defines the islands as custom elements
  --no-shadow          With --browser, render in each element itself, and not in a shadow root

types
  --out <dir>          Where the two files go (default: the project's folder)

render
  --format <format>    html or markdown (default: by the file's name, else html)
  --out <file>         Write there, whole or not at all
  --update <file…>     Rewrite the regions of these files where they stand
  --check              Exit 1 if a file would change, and write nothing
  --watch              With --out or --update, render again after each change
  --assets <dir>       The folder beside the output for emitted files (default: _competent)

The exit code is 1 if a page failed, and 2 for bad usage.
`

const text = { type: 'string' } as const
const flag = { type: 'boolean' } as const
const OPTIONS = {
  components: { ...text, multiple: true },
  config: text,
  mode: text,
  out: text,
  base: text,
  assets: text,
  shard: text,
  workers: text,
  port: text,
  host: text,
  proxy: text,
  bundle: text,
  'upstream-timeout': text,
  'trust-forwarded': flag,
  format: text,
  include: { ...text, multiple: true },
  'in-place': flag,
  'every-page': flag,
  'inline-styles': flag,
  browser: flag,
  'no-shadow': flag,
  check: flag,
  update: flag,
  watch: flag,
  strict: flag,
  incremental: flag,
  quiet: flag,
  json: flag,
  help: { ...flag, short: 'h' },
  version: { ...flag, short: 'v' },
} as const

const COMMON = ['components', 'config', 'mode', 'quiet', 'json']
const LINKING = [...COMMON, 'base', 'assets', 'every-page', 'inline-styles']
const SITE = [...LINKING, 'out', 'include']
const TAKES = new Map<string, string[]>([
  ['init', []],
  ['build', [...SITE, 'in-place', 'workers', 'strict', 'incremental', 'shard']],
  ['check', [...SITE, 'in-place', 'workers']],
  ['dev', [...SITE, 'port', 'host', 'proxy']],
  ['proxy', [...LINKING, 'port', 'host', 'bundle', 'upstream-timeout', 'trust-forwarded']],
  ['bundle', [...LINKING, 'out', 'strict', 'browser', 'no-shadow']],
  ['types', [...COMMON, 'out']],
  ['render', [...COMMON, 'format', 'out', 'check', 'strict', 'update', 'watch', 'assets']],
])

function parse(args: string[]) {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true })
  } catch (error) {
    throw new UsageError((error as Error).message.replace(/\. To specify.*/s, '.'))
  }
}

export type Flags = ReturnType<typeof parse>['values']

export const toNumber = (text: string | undefined): number | undefined =>
  text === undefined ? undefined : Number(text.trim() || Number.NaN)

export function readArguments(args: string[]): { command: string; paths: string[]; flags: Flags } {
  const { values: flags, positionals } = parse(args)
  const [command, ...paths] = positionals
  const [path, extra] = paths
  if (flags.help || flags.version) return { command: flags.help ? 'help' : 'version', paths, flags }
  const takes = TAKES.get(command)
  if (!takes)
    throw new UsageError(
      `${command ? `"${command}" is not a command. ` : ''}Use build, dev, check, types, proxy, bundle or render. To start a project, use init.`,
    )
  if (extra !== undefined && !flags.update)
    throw new UsageError(`${command} takes one path, but "${extra}" is a second.`)
  if (path !== undefined && (command === 'bundle' || flags.proxy))
    throw new UsageError(
      `${flags.proxy ? 'dev --proxy' : command} takes no folder of pages, but "${path}" is one.`,
    )
  const foreign = Object.keys(flags).find((name) => !takes.includes(name))
  if (foreign) throw new UsageError(`${command} does not take --${foreign}.`)
  if (flags['no-shadow'] && !flags.browser) throw new UsageError('--no-shadow needs --browser.')
  const linking = Object.keys(flags).find((name) => LINKING.includes(name) && !COMMON.includes(name))
  if (flags.browser && linking)
    throw new UsageError(`--${linking} has no effect with --browser, whose script works under any URL.`)
  const fixed = Object.keys(flags).find(
    (name) => LINKING.includes(name) && name !== 'quiet' && name !== 'json',
  )
  if (flags.bundle !== undefined && fixed)
    throw new UsageError(
      `--${fixed} has no effect on a bundle that is made already. Give it to competent bundle.`,
    )
  return { command, paths, flags }
}
