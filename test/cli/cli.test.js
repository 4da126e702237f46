import { spawnSync } from 'node:child_process'
import { closeSync, openSync, readFileSync } from 'node:fs'
import { expect, onTestFinished, test, vi } from 'vitest'
import { paint, Terminal } from '../../src/cli/terminal.js'
import { CLI, COUNTER, project } from '../support/project.js'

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
  expect((await site.cli('--version')).stdout.trim()).toBe(JSON.parse(readFileSync('package.json')).version)
})

test('build closes with a summary, or says nothing, or prints only JSON', async () => {
  const site = project(files)
  expect((await site.cli('build')).stdout).toMatch(
    /Built 1 page, 2 instances, 1 island, [\d.]+ KB of JavaScript \([\d.]+ KB gzipped\) in [\d.]+ m?s\.\n$/,
  )
  expect(await site.cli('build --quiet')).toMatchObject({ code: 0, stdout: 'noise\n', stderr: '' })
  expect(await site.build()).toMatchObject({ pages: 1, instances: 2, islands: 1, failures: [], warnings: [] })
})

test.each([
  ['', 'Use build, dev or render.'],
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
  ['build --config broken.ts', 'broken.ts:1:2: Unexpected end of file'],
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

test('colour needs a terminal, and NO_COLOR turns it off', () => {
  onTestFinished(() => vi.unstubAllEnvs())
  vi.stubEnv('TERM', 'xterm').stubEnv('NO_COLOR', '')
  expect([paint({ isTTY: true }, 'red', 'a'), paint({}, 'red', 'a')]).toEqual(['\x1b[31ma\x1b[39m', 'a'])
  vi.stubEnv('NO_COLOR', '1')
  expect(paint({ isTTY: true }, 'red', 'a')).toBe('a')
})

test('progress shows on a terminal once a build is long', () => {
  const { isTTY } = process.stderr
  onTestFinished(() => {
    process.stderr.isTTY = isTTY
    vi.restoreAllMocks()
  })
  const now = vi.spyOn(performance, 'now').mockReturnValue(0)
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true)
  const terminal = new Terminal({})
  for (const [time, tty] of [
    [100, true],
    [900, false],
    [900, true],
    [901, true],
  ]) {
    now.mockReturnValue(time)
    process.stderr.isTTY = tty
    terminal.progress(time, 2000)
  }
  expect(write.mock.calls).toEqual([['\r900 of 2,000 files']])
})
