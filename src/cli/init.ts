/** `competent init`: copies a starter into the working folder. */

import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { UsageError } from '../compile/diagnostics.js'
import { writeWhole } from '../project/write.js'
import { exists, join, type Path, toPath } from '../shared/node/paths.js'
import { walk } from '../shared/node/walk.js'
import { ownFile } from '../shared/own-files.js'

/** The folder in `example` of each starter, by its name. */
const STARTERS = new Map([
  [undefined, 'first'],
  ['docs', 'docs'],
  ['server', 'server'],
])

/** What a starter has in a clone, and a new project does not need. */
const NOT_COPIED = /^(?:\.(?!github\b).*|node_modules|dist|_site|package(?:-lock)?\.json)$/

/** Not a file of the starters, since npm leaves each `.gitignore` out of a package. */
const GITIGNORE = 'node_modules\ndist\n_site\n.competent\n'

type Entries = Record<string, string>
type Manifest = Partial<Record<'scripts' | 'dependencies' | 'devDependencies', Entries>>

function readManifest(text: string): Manifest {
  try {
    const manifest = JSON.parse(text)
    if (manifest?.constructor === Object) return manifest
    throw new Error('It is not an object.')
  } catch (error) {
    throw new Error(`package.json cannot be read, so nothing was written. ${(error as Error).message}`)
  }
}

function writeUnlessThere(to: Path, text: string): boolean {
  if (exists(to)) return false
  try {
    writeWhole(to, text)
    return true
  } catch (error) {
    // A file has the name of one of its folders.
    if (/^(?:EEXIST|ENOTDIR)$/.test(`${(error as NodeJS.ErrnoException).code}`)) return false
    throw error
  }
}

/** Returns what to print. */
export function init(name: string | undefined): string {
  if (!STARTERS.has(name)) throw new UsageError(`"${name}" is not a starter. Use docs, server, or no name.`)
  const starter = toPath(fileURLToPath(ownFile(`example/${STARTERS.get(name)}`)))
  const path = toPath('package.json')
  const text = exists(path) ? readFileSync(path, 'utf8').replace(/^\uFEFF/, '') : '{ "private": true }'
  const own = readManifest(text)
  const { scripts = {}, dependencies = {} } = readManifest(
    readFileSync(join(starter, 'package.json'), 'utf8'),
  )

  const { files } = walk(starter, (entry) => NOT_COPIED.test(entry))
  // Docs that have a first page of their own get no README in its place.
  const needsNoReadme =
    name === 'docs' &&
    !exists(toPath('README.md')) &&
    ['index.md', 'README.md'].some((file) => exists(toPath('docs', file)))
  const names = [...files.keys()].filter((file) => !(needsNoReadme && file === 'README.md')).sort()
  const textOf = (file: string): string => {
    const text = readFileSync(join(starter, file), 'utf8')
    return needsNoReadme ? text.replace("['README.md', 'docs']", "['docs']") : text
  }
  const left = names.filter((file) => !writeUnlessThere(toPath(file), textOf(file)))
  if (!exists(toPath('.gitignore'))) {
    writeWhole('.gitignore', GITIGNORE)
    names.unshift('.gitignore')
  }

  const installed = { ...own.devDependencies, ...own.dependencies }
  // The registry's `competent` is the older package, so only the user knows where this one comes from.
  const added = Object.entries(dependencies).filter(([each]) => !(each in installed) && each !== 'competent')
  const taken = Object.keys(scripts).filter(
    (each) => (own.scripts?.[each] ?? scripts[each]) !== scripts[each],
  )
  own.scripts = { ...own.scripts, ...scripts, ...own.scripts }
  // A library's users are not to install what builds its docs.
  const isTool = own.devDependencies?.competent !== undefined && own.dependencies?.competent === undefined
  const section = isTool ? 'devDependencies' : 'dependencies'
  own[section] = { ...own[section], ...Object.fromEntries(added) }
  const written = `${JSON.stringify(own, null, /^[ \t]+(?=")/m.exec(text)?.[0] ?? 2)}\n`
  writeWhole(path, text.includes('\r\n') ? written.replaceAll('\n', '\r\n') : written)

  return [
    ...names.map((file) => (left.includes(file) ? `Left  ${file}, which is there already` : `Wrote ${file}`)),
    ...taken.map((each) => `Left  the script "${each}". The starter's is: ${scripts[each]}`),
    '\nNext:',
    'competent' in installed ? '  npm install' : "  npm install <competent's tarball or git URL>",
    taken.includes('dev') ? `  npx ${scripts.dev}\n` : '  npm run dev\n',
  ].join('\n')
}
