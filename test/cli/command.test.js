import { spawnSync } from 'node:child_process'
import { closeSync, openSync, readFileSync } from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { CLI, COUNTER, project, run } from '../support/project.js'

const files = {
  'components/x-a.jsx':
    "export default () => { console.log('noise'); setInterval(() => {}, 1000); return <b /> }",
  'components/x-counter.tsx': COUNTER,
  'site/a.html': '<x-a/><x-counter client:load/>',
  'a.md': '<x-a/> `<x-a/>`',
}

test('--help and --version', async () => {
  const site = project({})
  expect(await site.cli('build -h')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('competent build [dir]'),
  })
  const [all, ofBuild] = [(await site.cli('--help')).stdout, (await site.cli('build -h')).stdout]
  expect(
    [all, ofBuild].map((help) =>
      ['competent dev', '--shard', '--port'].filter((text) => help.includes(text)),
    ),
  ).toEqual([['competent dev'], ['--shard']])
  for (const flag of ['--version', '-v'])
    expect((await site.cli(flag)).stdout.trim()).toBe(JSON.parse(readFileSync('package.json')).version)
})

test('build closes with a summary, or says nothing, or prints only JSON', async () => {
  const site = project(files)
  expect((await site.cli('build')).stdout).toMatch(
    /Built 1 page, 2 instances, 1 island, [\d.]+ KB of JavaScript \([\d.]+ KB gzipped\) in [\d.]+ m?s\.\n$/,
  )
  expect(await site.cli('build --quiet')).toMatchObject({ code: 0, stdout: 'noise\n', stderr: '' })
  expect(await site.build()).toMatchObject({
    pages: 1,
    skipped: 0,
    copied: 0,
    instances: 2,
    islands: 1,
    javascript: { bytes: expect.any(Number), gzipped: expect.any(Number) },
    workers: 0,
    milliseconds: expect.any(Number),
    failures: [],
    warnings: [],
  })
})

test.each([
  ['', 'Use build, dev'],
  ['bild', '"bild" is not a command.'],
  ['build --nope', "Unknown option '--nope'."],
  ['build --out', 'argument missing'],
  ['build a b', '"b" is a second'],
  ['build --port 1', 'build does not take --port.'],
  ['build missing', 'There is no folder of pages at missing.'],
  ['build --components missing', 'There is no folder of components at missing.'],
  ['build --shard 3/2', 'The shard must be i/n'],
  ['build --workers many', 'The number of workers'],
  ['build --config missing.ts', 'There is no options file at missing.ts.'],
  ['build --config typo.ts', 'typo.ts: "outDir" is not an option.'],
  ['build --config broken.ts', 'broken.ts:1:'],
  ['dev --port x', 'The port must be'],
  ['render missing.html', 'Cannot read missing.html'],
  ['render a.md --format rst', 'The format must be html or markdown'],
])('%j is bad usage', async (args, message) => {
  const site = project({ ...files, 'typo.ts': "export default { outDir: 'a' }", 'broken.ts': '(' })
  expect(await site.cli(args)).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  })
})

test('render takes a file or standard input, and prints the page alone', async () => {
  const site = project(files)
  expect(await site.cli('render a.md')).toMatchObject({
    code: 0,
    stdout: '<b></b> `<x-a/>`',
    stderr: 'noise\n',
  })
  expect((await site.cli('render', { input: files['a.md'] })).stdout).toBe('<b></b> `<b></b>`')
  expect(
    JSON.parse((await site.cli('render - --format markdown --json', { input: files['a.md'] })).stdout),
  ).toMatchObject({ html: '<b></b> `<x-a/>`', instances: 1 })
  const large = 'a'.repeat(5_000_000)
  expect((await site.cli('render', { input: `${large}<x-a/>` })).stdout).toHaveLength(large.length + 7)
  expect(await site.cli('render', { input: 'a<x-a>' })).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('<stdin>:1:2:'),
  })
})

test('render fails if its output cannot be written', () => {
  const site = project(files)
  const readOnly = openSync(site.path('a.md'), 'r')
  onTestFinished(() => closeSync(readOnly))
  const { status, stderr } = spawnSync(process.execPath, [CLI, 'render', 'a.md'], {
    cwd: site.dir,
    stdio: ['ignore', readOnly, 'pipe'],
  })
  expect([status, String(stderr)]).toEqual([1, expect.stringContaining('Cannot write the output')])
})

test('failures and warnings in JSON have a file, a place, a message and a stack', async () => {
  const site = project({
    ...files,
    'components/x-bad.js': "export default () => { throw new Error('no') }",
    'site/a.html': '\n <x-bad/>',
    'site/b.html': '<x-conuter/>',
  })
  const failures = [
    {
      file: 'site/a.html',
      line: 2,
      column: 2,
      message: expect.stringContaining('site/a.html:2:2: <x-bad> failed: no'),
      stack: expect.stringContaining('x-bad.js:1:'),
    },
  ]
  const warnings = [
    { file: 'site/b.html', line: 1, column: 1, message: expect.stringContaining('x-counter') },
  ]
  const json = async (args) => {
    const { code, stdout } = await site.cli(`${args} --json`)
    return { code, ...JSON.parse(stdout) }
  }
  expect(await json('build')).toMatchObject({ code: 1, pages: 1, failures, warnings })
  expect(await json('render site/a.html')).toMatchObject({ code: 1, failures, warnings: [] })
  expect(await json('render site/b.html')).toMatchObject({
    code: 0,
    html: '<x-conuter/>',
    instances: 0,
    islands: 0,
    failures: [],
    warnings,
  })
  expect(await site.cli('render site/b.html --quiet')).toMatchObject({ stdout: '<x-conuter/>', stderr: '' })
})

test.each([
  ['ts', 'export default'],
  ['mts', 'export default'],
  ['js', 'export default'],
  ['js', 'module.exports ='],
  ['mjs', 'export default await'],
  ['cjs', 'module.exports ='],
])('competent.config.%s is found, written with %s', async (extension, start) => {
  const site = project({
    [`competent.config.${extension}`]: `${start} { data: { name: 'Ada' } }`,
    'components/x-a.js': 'export default ({ name }) => name',
  })
  expect((await site.cli('render', { input: '<x-a :name="name"/>' })).stdout).toBe('Ada')
})

test('the paths of an options file are relative to it, and flags win over it', async () => {
  const site = project({
    'etc/options.ts': `import { readFileSync } from 'node:fs'
      import { base } from './base'
      const word = readFileSync(new URL('word.txt', import.meta.url), 'utf8')
      export default { input: 'in', out: 'out', components: 'ui', base, incremental: true, workers: 1, port: 0, data: { word } }`,
    'etc/base.ts': "export const base: string = '/from-file/'",
    'etc/word.txt': 'word',
    'etc/ui/x-a.jsx': 'export default ({ word }) => <b>{word}</b>',
    'etc/in/a.html': '<x-a :word="word" client:idle/>',
    'other/x-a.jsx': 'export default () => <i>other</i>',
  })
  expect(await site.build('--config etc/options.ts')).toMatchObject({ workers: 1, skipped: 0 })
  expect(await site.build('--config etc/options.ts')).toMatchObject({ skipped: 1 })
  expect(site.read('etc/out/a.html')).toMatch(/src="\/from-file\/.*>word<\/b>/)
  const flags = '--components other --out here --base /flag/ --workers 0'
  expect(await site.build(`--config etc/options.ts ${flags}`)).toMatchObject({ workers: 0 })
  expect(site.read('here/a.html')).toMatch(/src="\/flag\/.*>other<\/i>/)
})

test('the options file takes concurrency and limits', async () => {
  const site = project({
    'competent.config.js': 'export default { concurrency: 1, limits: { instances: 2 } }',
    'components/x-a.js': `let running = 0
      export default async () => { running++; await new Promise(setImmediate); return running-- }`,
  })
  expect((await site.cli('render', { input: '<x-a/><x-a/>' })).stdout).toBe('11')
  expect((await site.cli('render', { input: '<x-a/><x-a/><x-a/>' })).stderr).toContain('limits.instances')
})

test('build and dev work from code, and reject for bad options only', async () => {
  const site = project({
    'components/x-a.js': 'export default ({ n }) => n',
    'site/index.html': '<x-a :n="n"/>',
    'site/bad.html': '<x-a>',
    'competent.config.js': "throw new Error('It is not read.')",
    'program.mjs': `import { build, dev } from 'competent/build'
      const options = { input: 'site', out: 'out', components: 'components', base: '/b/', data: { n: 7 }, timeout: 1000 }
      const progress = []
      const { pages, failures } = await build({ ...options, shard: '1/1', onProgress: (...step) => progress.push(step) })
      const refused = await build({ input: 'missing' }).catch((error) => error.message)
      const server = await dev({ ...options, out: 'served', port: 0 })
      const served = (await (await fetch(server.url)).text()).endsWith('7')
      await server.close()
      console.log(JSON.stringify({ pages, failures, progress, refused, served, url: server.url }))`,
  }).link('competent')
  const { code, stdout } = await run(process.execPath, ['program.mjs'], { cwd: site.dir })
  expect([code, JSON.parse(stdout)]).toMatchObject([
    0,
    {
      pages: 1,
      failures: [{ file: 'site/bad.html' }],
      progress: [
        [1, 2],
        [2, 2],
      ],
      refused: expect.stringContaining('There is no folder of pages at missing.'),
      served: true,
      url: expect.stringMatching(/^http:\/\/127\.0\.0\.1:\d+\/b\/$/),
    },
  ])
  expect(site.contents('out')).toEqual({ 'index.html': '7' })
})
