/** Writes what `competent render` has made of a file, or with `--check`, says what it would write. */
import { fstatSync, readFileSync, rmSync, statSync } from 'node:fs'
import { basename, extname } from 'node:path'
import type { Assets } from '../compile/compiled.js'
import { type RawDiagnostic, shortPath } from '../compile/diagnostics.js'
import { hashOfEmitted } from '../project/page-files.js'
import { formatOf } from '../project/render-page.js'
import { writeWhole } from '../project/write.js'
import { escapePattern } from '../scan/keys.js'
import { dirname, isFile, join, type Path, toPath } from '../shared/node/paths.js'
import { walk } from '../shared/node/walk.js'
import type { Io } from './terminal.js'

/** Whether a path names the plain file that a standard stream has open. */
export function isOpenAs({ fd }: { fd?: number }, path: string): boolean {
  if (fd === undefined) return false
  const named = statSync(path, { throwIfNoEntry: false })
  try {
    const open = fstatSync(fd)
    return open.isFile() && open.ino === named?.ino && open.dev === named.dev
  } catch {
    // On Windows, a standard stream may have a handle that cannot be asked.
    return false
  }
}

/** An output and its emitted files by their paths, as far as those do not hold the same bytes already. The output comes last. */
export function changesOf(
  out: string,
  bytes: Uint8Array,
  emitted: Assets,
): [path: string, bytes: Uint8Array][] {
  const files = [...emitted].map(([name, content]): [string, Uint8Array] => [
    join(dirname(toPath(out)), name),
    content,
  ])
  return [...files, [out, bytes] as [string, Uint8Array]].filter(
    ([path, content]) => !(isFile(path) && readFileSync(path).equals(content)),
  )
}

export const outdated = (path: string): RawDiagnostic => ({
  file: shortPath(path),
  problem: 'This is not up to date. Run the command without --check.',
})

export function write(changes: ReturnType<typeof changesOf>, { stdout }: Io): void {
  for (const [path, bytes] of changes) {
    // Standard output may be a file that the shell has opened for appending.
    if (isOpenAs(stdout, path)) stdout.write(bytes)
    else writeWhole(path, bytes)
  }
}

/** The files beside an output that its `old` text names and its new one does not, if their hash shows that they were emitted. */
export function droppedFiles(out: string, old: string, now: string, assets: string): Path[] {
  const names = new RegExp(`\\./(${escapePattern(assets)}/[\\w.-]+-([\\w-]{8})(?:\\.\\w+)?)(?![\\w-])`, 'g')
  return [...old.matchAll(names)].flatMap(([, name, hash]) => {
    const path = join(dirname(toPath(out)), name)
    return !now.includes(name) && isFile(path) && hashOfEmitted(readFileSync(path)) === hash ? path : []
  })
}

/** `dropped` has files, each with the folder of the output that named it. Removes those that no page in that folder names.
 * A page is HTML, Markdown, or of the same kind as one of `outs`. */
export function removeUnnamed(dropped: Map<Path, Path>, outs: string[]): void {
  const extensions = new Set(outs.map((out) => extname(out)))
  const named = new Set<string>()
  for (const folder of new Set(dropped.values())) {
    const { files } = walk(folder, (name) => /^(?:\.|node_modules$)/.test(basename(name)))
    for (const [name, path] of files) {
      if (!(formatOf(name) || extensions.has(extname(name)))) continue
      for (const [, file] of readFileSync(path, 'latin1').matchAll(/\/([\w.-]*[\w-])/g))
        named.add(`${folder}/${file}`)
    }
  }
  for (const [path, folder] of dropped)
    if (!named.has(`${folder}/${basename(path)}`)) rmSync(path, { force: true })
}
