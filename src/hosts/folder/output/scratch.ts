/** Each file is written here first and then moved into place, so a killed build leaves none half-written. */
import { randomUUID } from 'node:crypto'
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join, type Path, temporaryFolder, toPath } from '../../../node/paths.js'

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM'
  }
}

/**
 * Makes a scratch folder in the record's folder, or among the system's temporary files if that is unset or not
 * writable.
 */
export function openScratch(record: Path | undefined): Path {
  try {
    if (!record) return temporaryFolder()
    mkdirSync(record, { recursive: true })
    writeFileSync(join(record, '../.gitignore'), '*\n')
    return toPath(mkdtempSync(join(record, `scratch-${process.pid}-`)))
  } catch {
    return temporaryFolder()
  }
}

/** Removes a scratch folder, and those beside it that killed builds left. */
export function closeScratch(scratch: Path, record: Path): void {
  rmSync(scratch, { recursive: true, force: true })
  for (const name of scratch.startsWith(record) ? readdirSync(record) : []) {
    const pid = /^scratch-(\d+)-/.exec(name)?.[1]
    if (pid && !isRunning(Number(pid))) rmSync(join(record, name), { recursive: true, force: true })
  }
}

const THREAD = randomUUID()
let count = 0

const newPath = (scratch: Path): Path => join(scratch, `${THREAD}-${count++}`)

/** Returns the path of the new file. */
export function stash(scratch: Path, bytes: Uint8Array): string {
  const path = newPath(scratch)
  writeFileSync(path, bytes)
  return path
}

export function stashCopy(scratch: Path, source: string): string {
  const path = newPath(scratch)
  copyFileSync(source, path)
  return path
}
