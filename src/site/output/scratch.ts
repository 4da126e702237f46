/** Each file is written here first and then moved into place, so a killed build leaves none half-written. */
import { randomUUID } from 'node:crypto'
import { constants, copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { cannotWrite } from '../../project/write.js'
import { join, type Path, temporaryFolder, toPath } from '../../shared/node/paths.js'
import { stampOf } from '../../shared/node/stamp.js'
import type { Recorded } from './record.js'

/** A finished file in the scratch folder. */
export interface Staged {
  path: Path
  recorded: Recorded
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM'
  }
}

/** Makes a scratch folder in the cache, and removes those of killed builds. A project that is read-only gets a temporary one. */
export function openScratch(cache: Path): Path {
  try {
    mkdirSync(cache, { recursive: true })
    writeFileSync(join(cache, '.gitignore'), '*\n')
    for (const name of readdirSync(cache)) {
      const pid = /^scratch-(\d+)-/.exec(name)?.[1]
      if (pid && !isRunning(Number(pid))) rmSync(join(cache, name), { recursive: true, force: true })
    }
    return toPath(mkdtempSync(join(cache, `scratch-${process.pid}-`)))
  } catch {
    return temporaryFolder()
  }
}

/** Writes bytes, or a copy of the file at a path, into the scratch folder. `target` is named if that fails. */
export function stage(
  scratch: Path,
  target: Path,
  content: Uint8Array | Path,
  facts?: Omit<Recorded, 'stamp'>,
): Staged {
  const path = join(scratch, randomUUID())
  try {
    if (typeof content === 'string') copyFileSync(content, path, constants.COPYFILE_FICLONE)
    else writeFileSync(path, content)
  } catch (error) {
    throw cannotWrite(target, error)
  }
  return { path, recorded: { ...facts, stamp: stampOf(path) } }
}
