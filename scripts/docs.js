// Builds the README and docs/ into a site, with the starter `docs`: node scripts/docs.js [output]
import { execFileSync } from 'node:child_process'
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'

const out = resolve(process.argv[2] ?? '_site')
const folder = mkdtempSync(join(tmpdir(), 'competent-docs-'))
const copy = (from, to, skipped) =>
  cpSync(from, join(folder, to), { recursive: true, filter: (path) => !skipped?.test(path) })
try {
  copy('example/docs', '.', /node_modules|_site|\.competent|(?<!404)\.md$/)
  for (const name of ['README.md', 'CHANGELOG.md', 'CONTRIBUTING.md', 'LICENSE', 'docs']) copy(name, name)
  // The docs link to the examples, of which only the list is a page.
  copy('example', 'example', /node_modules|dist$|_site|\.competent/)
  const edit = (name, from, to) =>
    writeFileSync(join(folder, name), readFileSync(join(folder, name), 'utf8').replace(from, to))
  edit('competent.config.mjs', "'docs']", "'docs', 'CHANGELOG.md', 'CONTRIBUTING.md', 'example/README.md']")
  edit('package.json', '{', '{ "name": "competent",')
  for (const name of Object.keys(
    JSON.parse(readFileSync('example/docs/package.json', 'utf8')).dependencies,
  )) {
    const link = join(folder, 'node_modules', name)
    const installed = [`node_modules/${name}`, `test/node_modules/${name}`].find(existsSync)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(resolve(name === 'competent' ? '.' : installed), link, 'junction')
  }
  execFileSync(process.execPath, [resolve('dist/cli/main.js'), 'build', '--strict'], {
    cwd: folder,
    stdio: 'inherit',
  })
  cpSync(join(folder, '_site'), out, { recursive: true })
  console.log(`To open it, run: node dist/cli/main.js dev ${process.argv[2] ?? '_site'}`)
} finally {
  rmSync(folder, { recursive: true })
}
