// Packs before any test runs, because some versions of npm rebuild dist to do it.
import { execSync } from 'node:child_process'
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

export default function pack({ provide }) {
  const folder = mkdtempSync(join(tmpdir(), 'competent-pack-'))
  execSync(`npm pack --ignore-scripts --silent --pack-destination "${folder}"`)
  provide('tarball', join(folder, readdirSync(folder)[0]))
  return () => rmSync(folder, { recursive: true })
}
