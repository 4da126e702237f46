import { fstatSync, readFileSync, statSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { buffer } from 'node:stream/consumers'
import { checkWritable } from '../hosts/folder/output/guard.js'
import { Failed, sortOut, UsageError } from '../node/diagnostics.js'
import { isFile, isFolder, realPath, toSlashes } from '../node/paths.js'
import { writeWhole } from '../node/write.js'
import { readProject } from '../project/options.js'
import { Project } from '../project/project.js'
import { formatOf, renderBytes } from '../project/render-page.js'
import type { Flags } from './arguments.js'
import type { CommandOptions } from './config.js'
import type { Io, Terminal } from './terminal.js'

function readInput(path: string | undefined, { stdin }: Io): Promise<Buffer> {
  if (path === undefined && stdin.isTTY) throw new UsageError('Give a file, or pipe a page in.')
  if (path === undefined || path === '-') return buffer(stdin)
  return readFile(path).catch((error) => {
    throw new UsageError(`Cannot read ${path}: ${error.message}`)
  })
}

/** Whether a path names the plain file that a standard stream has open. */
function isOpenAs({ fd }: { fd?: number }, path: string): boolean {
  if (fd === undefined) return false
  const [open, named] = [fstatSync(fd), statSync(path, { throwIfNoEntry: false })]
  return open.isFile() && open.ino === named?.ino && open.dev === named.dev
}

function checkTarget(path: string | undefined, { out, check }: Flags, { stdin }: Io): void {
  if (check && out === undefined) throw new UsageError('--check needs --out, the file to compare with.')
  if (out === undefined) return
  if (isFolder(out)) throw new UsageError(`${toSlashes(out)} is a folder. Give --out a file.`)
  const isSource =
    path === undefined || path === '-' ? isOpenAs(stdin, out) : realPath(path) === realPath(out)
  if (isSource)
    throw new UsageError(
      `${toSlashes(out)} is the source, which would be overwritten. Give --out another file.`,
    )
}

/** Makes `out` hold these bytes, or with `check`, throws `Failed` if it does not. */
function deliver(bytes: Uint8Array, out: string, check: boolean | undefined, { stdout }: Io): void {
  if (isFile(out) && readFileSync(out).equals(bytes)) return
  const file = toSlashes(out)
  if (check) throw new Failed([{ file, problem: `This is not up to date. Run the command without --check.` }])
  // Standard output may be a file that the shell has opened for appending.
  if (isOpenAs(stdout, out)) stdout.write(bytes)
  else writeWhole(out, bytes)
}

/** `competent render`. Returns whether it succeeded. A page that fails is neither printed nor written. */
export async function renderCommand(
  path: string | undefined,
  flags: Flags,
  config: CommandOptions,
  terminal: Terminal,
): Promise<boolean> {
  const file = path === undefined || path === '-' ? '<stdin>' : toSlashes(path)
  const format = flags.format ?? formatOf(file) ?? 'html'
  if (format !== 'html' && format !== 'markdown')
    throw new UsageError(`The format must be html or markdown, not "${format}".`)
  checkTarget(path, flags, terminal.io)
  const project = new Project(readProject('render', config))
  const bytes = await readInput(path, terminal.io)
  try {
    const components = await project.components()
    if (flags.out !== undefined) checkWritable([flags.out], components.compiled, config.optionsFiles)
    const { html, usage, saved } = await renderBytes(
      components,
      bytes,
      { file, format },
      project.options.page,
    )
    const { instances, islands } = usage
    const remarks = sortOut([...components.compiled.warnings, ...usage.warnings])
    const output = instances === 0 ? bytes : saved.write(html)
    terminal.warned(remarks, config.strict)
    if (flags.out !== undefined) deliver(output, flags.out, flags.check, terminal.io)
    if (flags.json)
      terminal.say({ html: saved.decode(html), instances, islands, failures: [], ...remarks }, '')
    else if (flags.out === undefined) terminal.io.stdout.write(output)
    return !(config.strict && remarks.warnings.length > 0)
  } catch (error) {
    if (error instanceof UsageError) throw error
    terminal.failed(error, file)
    return false
  } finally {
    await project.close()
  }
}
