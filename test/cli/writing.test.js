// No command harms a user's file.
import { execFileSync } from 'node:child_process'
import { chmodSync, lstatSync, statSync, symlinkSync } from 'node:fs'
import { expect, test } from 'vitest'
import { CLI, project, run } from '../support/project.js'

const FILES = { 'components/x-a.jsx': "export default () => 'a'", 'a.html': '<x-a />' }
const inShell = ({ dir }, line) =>
  run(line.replace('competent', `"${process.execPath}" "${CLI}"`), [], { cwd: dir, shell: 'bash' })

test.each(['fifo', 'link'])('render --out writes to a %s, and does not replace it', async (name) => {
  const site = project(FILES)
  execFileSync('mkfifo', [site.path('fifo')])
  symlinkSync('fifo', site.path('link'))
  const [read, { code }] = await Promise.all([
    run('timeout', ['20', 'cat', site.path('fifo')]),
    inShell(site, `competent render a.html --out ${name}`),
  ])
  expect([code, read.stdout, statSync(site.path(name)).isFIFO()]).toEqual([0, 'a', true])
})

test("render --out follows a link to a missing file, keeps a file's mode, and appends to standard output", async () => {
  const site = project({ ...FILES, 'shared.html': '', log: 'before ' })
  symlinkSync('new/b.html', site.path('link'))
  chmodSync(site.path('shared.html'), 0o666)
  for (const out of ['link', 'shared.html']) await site.cli(`render a.html --out ${out}`)
  await inShell(site, 'competent render a.html --out log >> log')
  expect([lstatSync(site.path('link')).isSymbolicLink(), site.read('new/b.html')]).toEqual([true, 'a'])
  expect([statSync(site.path('shared.html')).mode & 0o777, site.read('log')]).toEqual([0o666, 'before a'])
})

test.each([
  'a.html --out components/x-a.jsx',
  'a.html --out components/x-new.jsx',
  'a.html --out link',
  'a.html --out lib/word.txt',
  'a.html --out lib/_part.scss',
  'a.html --out competent.config.js',
  'a.html --out lib/data.json',
  '--out a.html < a.html',
])('render %s is refused', async (args) => {
  const site = project({
    ...FILES,
    'components/x-b.jsx':
      "import '../lib/b.scss'\nimport word from '../lib/word.txt?raw'\nexport default () => word",
    'lib/word.txt': 'b',
    'lib/b.scss': '@use "part";',
    'lib/_part.scss': 'a { top: 0 }',
    'competent.config.js': "import data from './lib/data.json'\nexport default { data }",
    'lib/data.json': '{}',
  }).link('sass')
  symlinkSync('components/x-a.jsx', site.path('link'))
  const sources = () => [
    site.contents('components'),
    site.contents('lib'),
    site.read('a.html'),
    site.read('competent.config.js'),
  ]
  const before = sources()
  expect(await inShell(site, `competent render ${args}`)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('would be overwritten'),
  })
  expect(sources()).toEqual(before)
})

test('render --out may write a README among the components', async () => {
  const site = project({ ...FILES, 'components/README.md': 'old' })
  expect((await site.cli('render a.html --out components/README.md')).code).toBe(0)
  expect(site.read('components/README.md')).toBe('a')
})

test.each([1, 8])('init leaves no half of a file if a write fails after %i KB', async (kilobytes) => {
  const manifest = JSON.stringify({ description: 'a'.repeat(10_000) })
  const [site, whole] = [project({ 'package.json': manifest }), project({})]
  expect((await inShell(site, `trap '' XFSZ; ulimit -f ${kilobytes}; competent init docs`)).code).toBe(1)
  await whole.cli('init docs')
  expect({ ...whole.contents('.'), 'package.json': manifest }).toMatchObject(site.contents('.'))
})
