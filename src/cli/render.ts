import { readFile } from 'node:fs/promises'
import { buffer } from 'node:stream/consumers'
import { Compiler } from '../compile/compiler.js'
import { diagnose, sortOut, UsageError } from '../compile/diagnostics.js'
import { toSlashes } from '../compile/paths.js'
import { checkedPageOptions, readCompileOptions } from '../page/options.js'
import { formatOf, renderBytes } from '../page/render.js'
import type { Flags } from './arguments.js'
import type { Config } from './config.js'
import type { Terminal } from './terminal.js'

function readInput(path: string | undefined): Promise<Buffer> {
  if (path === undefined && process.stdin.isTTY) throw new UsageError('Give a file, or pipe a page in.')
  if (path === undefined || path === '-') return buffer(process.stdin)
  return readFile(path).catch((error) => {
    throw new UsageError(`Cannot read ${path}: ${error.message}`)
  })
}

/** `competent render`. Returns whether the page rendered; if it did not, none of it is printed. */
export async function renderCommand(
  path: string | undefined,
  flags: Flags,
  config: Config,
  terminal: Terminal,
): Promise<boolean> {
  const file = path === undefined || path === '-' ? '<stdin>' : toSlashes(path)
  const format = flags.format ?? formatOf(file) ?? 'html'
  if (format !== 'html' && format !== 'markdown')
    throw new UsageError(`The format must be html or markdown, not "${format}".`)
  const compiler = new Compiler(readCompileOptions(config, 'inline'))
  const options = checkedPageOptions(config)
  const bytes = await readInput(path)
  try {
    const components = await compiler.components()
    const { html, usage, saved } = await renderBytes(components, bytes, { file, format }, options)
    const { instances, islands } = usage
    const remarks = sortOut([...components.compiled.warnings, ...usage.warnings])
    if (flags.json)
      terminal.say({ html: saved.decode(html), instances, islands, failures: [], ...remarks }, '')
    else {
      terminal.warned(remarks)
      process.stdout.write(instances === 0 ? bytes : saved.write(html))
    }
    return true
  } catch (error) {
    terminal.failed(diagnose(file, error))
    return false
  }
}
