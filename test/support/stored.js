import { execSync } from 'node:child_process'
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const [COMMAND] = /^find dist .*$/m.exec(readFileSync('CHANGELOG.md', 'utf8'))

/** Island markup as a release stored it, after the changelog's command. That runs twice, as it may for a user. */
export function storedMarkup(version) {
  const cwd = mkdtempSync(join(tmpdir(), 'competent-stored-'))
  const page = join(cwd, 'dist/index.html')
  mkdirSync(join(cwd, 'dist'))
  copyFileSync(`test/fixtures/islands-v${version}.html`, page)
  execSync(`${COMMAND}\n${COMMAND}`, { cwd })
  const markup = readFileSync(page, 'utf8')
  rmSync(cwd, { recursive: true })
  return markup
}
