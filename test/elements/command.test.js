// What `competent bundle --browser` writes, refuses and says.
import { gzipSync } from 'node:zlib'
import { build } from 'vite'
import { expect, test } from 'vitest'
import competent from '../../dist/plugins/vite.js'
import { COUNTER, page, project } from '../support/project.js'

const ISLAND = { 'components/islands/x-counter.tsx': COUNTER }
const published = (site) => Object.values(site.contents('dist')).join()

test('with one component, elements.js has at most 3,200 gzipped bytes', async () => {
  const site = project(ISLAND)
  expect(await site.cli('bundle --browser')).toMatchObject({ code: 0 })
  expect(gzipSync(site.read('dist/browser/elements.js')).length).toBeLessThanOrEqual(3200)
})

test('it holds the islands that a server would send, and no other component, comment or data', async () => {
  const show = (word) =>
    `export default function It(props: { /** SECRET_doc */ a?: 1 }) { return <b>${word}</b> }\n`
  const site = project({
    'components/islands/x-a.tsx': show('IN_folder'),
    'components/x-b.tsx': show('IN_listed'),
    'components/x-c.tsx': `${show('IN_default')}It.defaultTrigger = 'client:idle'`,
    'components/x-d.tsx': show('SECRET_static'),
    'competent.config.js': "export default { islands: ['x-b'], data: { key: 'SECRET_data' } }",
  })
  await site.cli('bundle --browser')
  expect(
    published(site)
      .match(/(?:IN|SECRET)_\w+/g)
      .sort(),
  ).toEqual(['IN_default', 'IN_folder', 'IN_listed'])
})

test('a *.server.* file fails it, and nothing is written', async () => {
  const site = project({
    'components/islands/x-a.tsx': "import { key } from './_a.server'\nexport default () => <b>{key}</b>",
    'components/islands/_a.server.ts': "export const key = 'SECRET'",
  })
  const { code, stderr } = await site.cli('bundle --browser')
  expect([code, stderr]).toEqual([1, expect.stringMatching(/x-a\.tsx → .*_a\.server/)])
  expect(site.list('.').filter((name) => name.startsWith('dist'))).toEqual([])
})

test('an island that cannot be a custom element gets a hint, and @import of a URL a warning', async () => {
  const site = project({
    'components/islands/x-a.tsx': "import './_a.css'\nexport default () => <b />",
    'components/islands/_a.css': '@import url(https://fonts.example/a.css); b { color: red }',
    'components/islands/chart.tsx': COUNTER,
    'components/islands/font-face.tsx': COUNTER,
    'components/islands/x-slow.tsx': 'export default async () => <b />',
  })
  const { code, stdout } = await site.cli('bundle --browser --json')
  const { warnings, hints } = JSON.parse(stdout)
  expect([code, ...[...warnings, ...hints].map(({ message }) => message)]).toEqual([
    0,
    expect.stringMatching(/x-a\.tsx: Its CSS has @import .*fonts\.example/),
    expect.stringMatching(/chart\.tsx: <chart> is left out .* needs a hyphen/),
    expect.stringMatching(/font-face\.tsx: <font-face> is left out .* SVG or MathML has that name/),
    expect.stringMatching(/x-slow\.tsx: <x-slow> is left out .* async/),
  ])
})

test('the chunks of an earlier bundle stay, for a script that is cached', async () => {
  const site = project(ISLAND)
  await site.cli('bundle --browser')
  const { 'elements.js': script, ...chunks } = site.contents('dist/browser')
  site.write({ 'components/islands/x-counter.tsx': COUNTER.replace('n=', 'm=') })
  await site.cli('bundle --browser')
  expect(site.contents('dist/browser')).toMatchObject(chunks)
  expect(site.read('dist/browser/elements.js')).not.toBe(script)
})

test.each([
  ['--browser', { 'components/x-a.tsx': COUNTER }, 1, 'No component can be a custom element'],
  ['--browser', { ...ISLAND, 'dist/browser/elements.js': 'mine' }, 2, 'is not ours'],
  ['--browser --out components', ISLAND, 2, 'among the components'],
  ['--browser --base /a/', ISLAND, 2, '--base has no effect'],
  ['--no-shadow', ISLAND, 2, 'needs --browser'],
])('bundle %s is refused, case %#', async (flags, files, code, words) => {
  const site = project(files)
  expect(await site.cli(`bundle ${flags}`)).toMatchObject({ code, stderr: expect.stringContaining(words) })
  expect(site.contents('.')).toEqual(files)
})

test.each([
  ['<meta name="generator" content="VitePress v1.6.4">', '<x-counter />', ['VitePress']],
  ['<meta content="Docusaurus v3" data-rh=true name=generator>', '<x-counter />', ['Docusaurus']],
  ['<meta name="generator" content="VitePress v1.6.4">', 'no tag', []],
  ['<meta name="generator" content="Hugo"><meta name="description" content="Not Nuxt">', '<x-counter />', []],
])('a build of %s with %s gives hints of %j', async (meta, body, names) => {
  const site = project({ ...ISLAND, 'site/a.html': page(meta + body), 'site/b.html': page(meta + body) })
  const { code, stdout } = await site.cli('build --strict --json')
  expect([code, ...JSON.parse(stdout).hints.map(({ message }) => message)]).toEqual([
    0,
    ...names.map((name) => expect.stringMatching(`${name} hydrates .* bundle --browser.*2 times`)),
  ])
})

test.each([
  ['<div id="app"></div>', [expect.stringMatching(/^hint: .*rendered nothing.*bundle --browser/)]],
  ['<x-counter />', []],
])('a strict Vite build of %s passes, and says %j', async (body, expected) => {
  const site = project({ ...ISLAND, 'index.html': page(body) })
  const said = []
  const customLogger = { info() {}, warn: (line) => said.push(line), warnOnce() {}, error() {} }
  await build({ root: site.dir, configFile: false, customLogger, plugins: [competent({ strict: true })] })
  expect(said).toEqual(expected)
})
