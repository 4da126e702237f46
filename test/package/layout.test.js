import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { subset } from 'semver'
import { expect, test } from 'vitest'
import { OPTIONS } from '../../src/project/options.js'

const files = ['src', 'lib-assets'].flatMap((root) =>
  readdirSync(root, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(root, name)),
)
const imports = new Map(
  files.map((file) => [
    file,
    Array.from(
      readFileSync(file, 'utf8').matchAll(/(?:from |import\()'(\.[^']+)\.js'/g),
      ([, path]) => `${join(dirname(file), path)}.ts`,
    ),
  ]),
)

test('no import leads in a circle, type imports included', () => {
  const cycles = []
  const done = new Set()
  const visit = (file, above) => {
    if (above.includes(file)) cycles.push([...above.slice(above.indexOf(file)), file].join(' > '))
    else if (!done.has(file)) for (const next of imports.get(file) ?? []) visit(next, [...above, file])
    done.add(file)
  }
  for (const file of files) visit(file, [])
  expect(cycles).toEqual([])
})

test('the architecture lists each folder, and a folder imports only from those listed before it', () => {
  const listed = [
    ...readFileSync('docs/architecture.md', 'utf8').matchAll(/^\| `(src\/[\w-]+|lib-assets)[\w/]*`/gm),
  ].map(([, name]) => name)
  const folderOf = (file) => /^(?:src\/[\w-]+(?=\/)|lib-assets)/.exec(file)?.[0]
  expect([...new Set(listed)].sort()).toEqual([...new Set(files.map(folderOf).filter(Boolean))].sort())
  const upwards = [...imports].flatMap(([file, targets]) =>
    targets
      .filter((target) => folderOf(file) && listed.indexOf(folderOf(target)) > listed.indexOf(folderOf(file)))
      .map((target) => `${file} > ${target}`),
  )
  expect(upwards).toEqual([])
})

test('no file has more than 300 lines', () => {
  expect(files.filter((file) => readFileSync(file, 'utf8').split('\n').length > 301)).toEqual([])
})

test('paths are made in one module, which gives a file one spelling', () => {
  const imported = (file) => /import (.*) from 'node:path'/.exec(readFileSync(file, 'utf8'))?.[1] ?? ''
  const others = files.filter((file) => imported(file).replace(/basename|extname|isAbsolute|posix|\W/g, ''))
  // The Eleventy plugin and the kits have only the public API's paths, and the last compares none.
  expect(others.filter((file) => !/eleventy|kits/.test(file)).sort()).toEqual([
    join('src/rule/script/assets.ts'),
    join('src/shared/node/paths.ts'),
  ])
})

test('the Eleventy plugin imports nothing but the entry competent/build, and helpers that know no page', () => {
  const own = files.filter((file) => file.includes('eleventy'))
  const imported = own.flatMap((file) => imports.get(file)).filter((file) => !own.includes(file))
  expect(
    [...new Set(imported)].filter((file) => !/^src.(?:shared.|scan.|compile.diagnostics)/.test(file)),
  ).toEqual([join('src/site/index.ts')])
})

test('the page of options has a section for each that the options file takes', () => {
  const headings = Array.from(
    readFileSync('docs/options.md', 'utf8').matchAll(/^## `(\w+)`/gm),
    ([, name]) => name,
  )
  expect(headings.sort()).toEqual(
    Object.keys(OPTIONS)
      .filter((name) => !OPTIONS[name].isForCode)
      .sort(),
  )
})

test('each package that a user installs with ours runs on every Node that ours allows', () => {
  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'))
  const { engines } = JSON.parse(readFileSync('package.json', 'utf8'))
  const narrower = Object.entries(packages).filter(
    ([, each]) => !each.dev && each.engines?.node && !subset(engines.node, each.engines.node),
  )
  expect(narrower.map(([name]) => name)).toEqual([])
})

test('a kit imports the public API alone', () => {
  const kits = files.filter((file) => file.startsWith(join('src/kits')))
  const kitOf = (file) => file.split(/[\\/]/, 3).join('/')
  expect(kits.flatMap((file) => imports.get(file).filter((target) => kitOf(target) !== kitOf(file)))).toEqual(
    [],
  )
  expect(kits).not.toEqual([])
})
