// Programs that use the entries of the packed package.
import { readFileSync, rmSync } from 'node:fs'
import { resolve } from 'node:path'
import { build } from 'esbuild'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { serveFolder, textOf, useBrowser } from '../support/browser.js'
import { install, project, run, temporaryFolder } from '../support/project.js'

const newPage = useBrowser()
const site = project({}, temporaryFolder())
beforeAll(() => install(site.dir, 'preact', 'restream@3'))
afterAll(() => rmSync(site.dir, { recursive: true }))

const source = (name) => readFileSync(new URL(`programs/${name}`, import.meta.url))

/** What a program in programs/ prints. */
async function output(name) {
  site.write({ [name]: source(name) })
  const { stdout, stderr } = await run(process.execPath, [name], { cwd: site.dir })
  expect(stderr).toBe('')
  return JSON.parse(stdout)
}

test('every entry has its names, and require gives the function', async () => {
  const main =
    'RenderError code competent createRenderer default makeComponentsScript makeLoaderScript writeAssets'
  const has = (names) => expect.arrayContaining(names.split(' '))
  expect(await output('names.cjs')).toEqual({
    '': has(main),
    '/render': has('RenderError createRenderer'),
    '/component': has('Head raw useMeta'),
    '/markup': has('Markup attributesToProps toVNodes'),
    '/jsx': has('Jsx parseJsx'),
    '/build': has('build dev'),
    '/vite': has('competent default'),
    '/eleventy': has('competent default'),
    '/runtime/mount': expect.any(Array),
    '/runtime/decode': expect.any(Array),
    required: has(main),
    isFunction: true,
    name: 'competent',
  })
})

test('the renderer takes each of its options', async () => {
  expect(await output('renderer.mjs')).toEqual({
    page: '<head><title>new</title></head><b>Ada<i slot="end">!</i>hello</b> <u>a.html</u>',
    head: '<title>new</title>',
    markdown: '<b>a</b> `<x-b/>`',
    exported: [{ key: 'x-b', id: 'p1', props: { name: 'a' }, children: ['k'] }],
    streamed: '<b>é</b>',
    error: { isRenderError: true, key: 'x-bad', filename: 'a.html', line: 2, column: 2, cause: 'no' },
    recovered: 'x-bad',
    aborted: 'stop',
    timedOut: expect.stringContaining('within 1 ms'),
    limited: expect.stringContaining('limits.depth'),
    markup: '<p class="a"><b>Ada</b>2</p><b>6</b>',
  })
})

test('the rule takes each of its options', async () => {
  expect(await output('rule.cjs')).toEqual({
    html: '<p id="x-a!">2 & true|CHILD</p>\n`<x-a/>`',
    calls: [
      ['context', 'given'],
      ['exported', 'x-a', 'x-a!', { n: 1, text: '&' }, ['child']],
      ['failure', 'x-bad', 'no'],
      ['success', 'x-a'],
    ],
  })
})

test('generated scripts mount what the renderer and the rule wrote', async () => {
  site.write({ 'counter.mjs': source('counter.mjs') })
  const names = await output('scripts.mjs')
  await build({
    entryPoints: names.map((name) => site.path(`made/${name}.js`)),
    bundle: true,
    splitting: true,
    format: 'esm',
    outdir: site.path('public'),
  })
  const url = await serveFolder(site.path('public'))
  expect(names).toHaveLength(6)
  for (const name of names) {
    const tab = await newPage()
    await tab.addInitScript(
      "addEventListener('competent:mount', ({ detail }) => { window.mounted = detail.key })",
    )
    await tab.goto(`${url}/${name}.html`)
    await expect.poll(() => tab.evaluate('window.mounted')).toBe('x-counter')
    await tab.click('button')
    await expect.poll(() => textOf(tab, 'button')).toBe('15')
  }
})

test.each([
  ['nodenext', 'nodenext'],
  ['bundler', 'esnext'],
])('types resolve under %s, and catch a wrong option', async (moduleResolution, module) => {
  site.write({
    'types.mts': source('types.mts'),
    'server-types.mts': source('server-types.mts'),
    'tsconfig.json': JSON.stringify({
      compilerOptions: { moduleResolution, module, strict: true, noEmit: true, types: [] },
      files: ['types.mts', 'server-types.mts'],
    }),
  })
  expect(await run(resolve('node_modules/.bin/tsc'), [], { cwd: site.dir })).toMatchObject({
    code: 0,
    stdout: '',
  })
})
