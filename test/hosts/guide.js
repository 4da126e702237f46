// Follows the guide for each generator that npm cannot install.
import assert from 'node:assert/strict'
import { execSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { readGuide } from '../support/docs.js'

for (const host of ['Hugo', 'MkDocs', 'Jekyll', 'pandoc']) {
  const cwd = mkdtempSync(join(tmpdir(), 'competent-guide-'))
  const { files, commands } = readGuide('generators', host)
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true })
    writeFileSync(join(cwd, name), text)
  }
  for (const command of commands)
    execSync(
      command
        .replace(/^npx competent.*/, '$& --strict')
        .replace('npx competent', `node "${resolve('dist/cli/main.js')}"`),
      { cwd, stdio: 'pipe' },
    )
  assert.match(readFileSync(join(cwd, 'dist/index.html'), 'utf8'), /"start":3\b.*Clicked 3 times/, host)
  rmSync(cwd, { recursive: true })
  console.log(`The guide for ${host} holds.`)
}
