/** `competent render`: a file or standard input to standard output or `--out`, or with `--update`, files in place. */
import { readFileSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { buffer } from 'node:stream/consumers'
import { setTimeout } from 'node:timers/promises'
import {
  diagnose,
  Failed,
  fold,
  type RawDiagnostic,
  shortPath,
  splitByLevel,
  toDiagnostic,
  UsageError,
} from '../compile/diagnostics.js'
import { readProject } from '../project/options.js'
import { Project } from '../project/project.js'
import { formatOf, renderBytes } from '../project/render-page.js'
import type { Format } from '../scan/scanner.js'
import { dirname, isFile, isFolder, type Path, realPath, toPath, toSlashes } from '../shared/node/paths.js'
import { stampOf } from '../shared/node/stamp.js'
import { checkWritable } from '../site/output/guard.js'
import type { Flags } from './arguments.js'
import { changesOf, droppedFiles, isOpenAs, outdated, removeUnnamed, write } from './deliver.js'
import { type ReadOptions, startAndRestart } from './restart.js'
import type { Io, Terminal } from './terminal.js'

interface Job {
  /** Unset for standard input. */
  path: string | undefined
  /** Unset for standard output. */
  out: string | undefined
  format: Format
  /** What was last written to `out`. */
  written?: Uint8Array
}

/**
 * Milliseconds that `--watch` waits for an editor to finish saving. Replacing a half-saved file would lose the rest.
 */
const SETTLING = 150

function checkFlags(paths: string[], { update, out, check, watch }: Flags): void {
  const [first = '-'] = paths
  const problem = [
    update && out !== undefined && '--update writes each file where it stands, and takes no --out.',
    (update || watch) &&
      (first === '-' || paths.includes('-')) &&
      `--${update ? 'update' : 'watch'} needs a file.`,
    check && !update && out === undefined && '--check needs --out, the file to compare with, or --update.',
    watch && !update && out === undefined && '--watch needs --out or --update.',
    watch && check && '--check ends at once, and takes no --watch.',
    out !== undefined && isFolder(out) && `${toSlashes(out)} is a folder. Give --out a file.`,
  ].find(Boolean)
  if (problem) throw new UsageError(problem)
}

function jobFor(given: string | undefined, flags: Flags, { stdin }: Io): Job {
  const path = given === '-' ? undefined : given
  const {
    update,
    out = update ? path : undefined,
    format = formatOf(path ?? '') ?? (update ? undefined : 'html'),
  } = flags
  if (update && !isFile(path as string)) throw new UsageError(`There is no file at ${path}.`)
  if (format !== 'html' && format !== 'markdown')
    throw new UsageError(
      format
        ? `The format must be html or markdown, not "${format}".`
        : `The name of ${path} tells no format. Give --format.`,
    )
  if (given === undefined && stdin.isTTY) throw new UsageError('Give a file, or pipe a page in.')
  const isSource =
    out !== undefined &&
    !update &&
    (path === undefined ? isOpenAs(stdin, out) : realPath(path) === realPath(out))
  if (isSource)
    throw new UsageError(
      `${toSlashes(out)} is the source, which would be overwritten. Give --out another file.`,
    )
  return { path, out, format }
}

const read = (path: string | undefined, { stdin }: Io): Promise<Buffer> =>
  path === undefined
    ? buffer(stdin)
    : readFile(path).catch((error) => Promise.reject(new UsageError(`Cannot read ${path}: ${error.message}`)))

const fileOf = ({ path }: Job): string => (path === undefined ? '<stdin>' : toSlashes(path))

/** Throws `Failed`, and then writes nothing. The page's warnings and hints are added to `warnings`. */
async function renderJob(project: Project, job: Job, flags: Flags, io: Io, warnings: RawDiagnostic[]) {
  const { path, out, format } = job
  const { assets, optionsFiles } = project.options
  const onRead = project.reads.begin(fileOf(job))
  if (path !== undefined) onRead(toPath(path))
  const bytes = await read(path, io)
  const components = await project.components()
  const files = { source: path, onRead, emitsTo: out === undefined ? undefined : { assets, prefix: './' } }
  const info = { file: fileOf(job), format, files, onlyRegions: flags.update }
  const { html, manifest, saved, emitted } = await renderBytes(components, bytes, info, project.options)
  const output = manifest.instances === 0 ? bytes : saved.write(html)
  const changes = out === undefined ? [] : changesOf(out, output, emitted)
  warnings.push(...manifest.warnings)
  // The guard refuses to write sources, so the file that `--update` rewrites is left out of the check.
  checkWritable(
    changes.map(([each]) => each).filter((each) => each !== path),
    components.compiled,
    optionsFiles,
  )
  if (flags.check && changes.length > 0) throw new Failed(changes.map(([each]) => outdated(each)))
  const old = out !== undefined && isFile(out) ? readFileSync(out) : undefined
  if (flags.update && !old?.equals(bytes))
    throw new Error('This was edited while it was rendered, so it is left as it is.')
  write(changes, io)
  job.written = output
  if (out === undefined && !flags.json) io.stdout.write(output)
  return {
    html: saved.charset.decode(html),
    instances: manifest.instances,
    islands: manifest.islands,
    isChanged: changes.length > 0,
    dropped: old
      ? droppedFiles(out as string, old.toString('latin1'), Buffer.from(output).toString('latin1'), assets)
      : [],
  }
}

/** Returns whether all succeeded. */
async function renderAll(
  project: Project,
  jobs: Job[],
  flags: Flags,
  terminal: Terminal,
  isStrict = false,
): Promise<boolean> {
  const warnings: RawDiagnostic[] = []
  const failures = new Set<RawDiagnostic>()
  const changed: string[] = []
  const unused = new Map<Path, Path>()
  let page: object | undefined
  for (const job of jobs) {
    try {
      const { isChanged, dropped, ...rendered } = await renderJob(project, job, flags, terminal.io, warnings)
      if (isChanged) changed.push(shortPath(job.out as string))
      for (const path of dropped) unused.set(path, dirname(toPath(job.out as string)))
      page = rendered
    } catch (error) {
      if (error instanceof UsageError && !flags.watch) throw error
      for (const failure of diagnose(fileOf(job), error)) failures.add(failure)
    }
  }
  removeUnnamed(unused, changed)
  const remarks = splitByLevel([...(project.last?.warnings ?? []), ...warnings])
  terminal.report(fold([...failures]), remarks, isStrict)
  const result = {
    ...(flags.update ? { changed } : page),
    failures: [...failures].map(toDiagnostic),
    ...remarks,
  }
  const tells = changed.length > 0 && (flags.update || flags.watch)
  if (flags.json || tells) terminal.say(result, `Updated ${changed.join(', ')}.`)
  return failures.size === 0 && !(isStrict && remarks.warnings.length > 0)
}

/** Waits until no file has changed for a while. */
async function untilSaved(jobs: Job[]): Promise<void> {
  const stamps = (): string => jobs.map(({ path }) => stampOf(toPath(path as string))).join()
  for (let before = ''; before !== stamps(); await setTimeout(SETTLING)) before = stamps()
}

/** The jobs that depend on these changed files. Our own write to a job's file is no change for that job. */
function jobsReading(project: Project, jobs: Job[], paths: Path[]): Job[] {
  const readers = paths.map((path): [Path, Set<string>] => [path, new Set(project.reads.readersOf(path))])
  const isOwnWrite = ({ out, written }: Job, path: Path): boolean =>
    realPath(path) === realPath(out as string) &&
    isFile(path) &&
    Boolean(written && readFileSync(path).equals(written))
  return jobs.filter((job) =>
    readers.some(([path, files]) => files.has(fileOf(job)) && !isOwnWrite(job, path)),
  )
}

/** Returns the exit code, or `undefined` if it goes on watching. */
export async function renderCommand(
  paths: string[],
  flags: Flags,
  readOptions: ReadOptions,
  terminal: Terminal,
): Promise<number | undefined> {
  checkFlags(paths, flags)
  const jobs = (paths.length > 0 ? [...new Set(paths)] : [undefined]).map((path) =>
    jobFor(path, flags, terminal.io),
  )
  if (!flags.watch) {
    const config = await readOptions()
    const project = new Project(readProject('render', config))
    return (await renderAll(project, jobs, flags, terminal, config.strict).finally(() => project.close()))
      ? 0
      : 1
  }
  // Temporary files are removed on exit, which a signal would skip.
  process.once('SIGINT', () => process.exit(130)).once('SIGTERM', () => process.exit(143))
  await startAndRestart(
    readOptions,
    async (config) => {
      const project = new Project(readProject('render', config))
      project.onEdit(async (read) => {
        if (flags.update) await untilSaved(jobs)
        const due = read ? jobsReading(project, jobs, read) : jobs
        if (due.length > 0) await renderAll(project, due, flags, terminal)
      }, true)
      return project
    },
    terminal,
  )
}
