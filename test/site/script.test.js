import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { gzipSync } from 'node:zlib'
import { code, makeComponentsScript, makeLoaderScript, writeAssets } from 'competent'
import { build } from 'esbuild'
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { check } from '../support/generate.js'

const map = { './a.js': ['x-a', 'named-key'], './b.js': [null, 'x-b'], './unused.js': ['x-u'] }
const listed = [
  { key: 'x-a', id: 'c1', props: { n: 1 }, children: ['k'] },
  { key: 'x-b', id: 'c2', props: {}, children: [''] },
]

/** What a script hands to the runtime. */
function optionsOf(exported, options) {
  const script = makeComponentsScript(exported, { map, externalAssets: true, ...options })
  expect(script).not.toMatch(/<\/script|<!--/i)
  let given
  new Function('startComponents', script.replace(/^import .*$/gm, ''))((value) => {
    given = value
  })
  return given
}

test('is readable, and imports only what is used', () => {
  expect(
    makeComponentsScript(listed, {
      map,
      externalAssets: '..',
      includeH: true,
      preact: 'my-preact',
      io: true,
    }),
  ).toBe(
    `import { Component, createElement, hydrate, options, render } from 'my-preact'
import { h } from 'my-preact'
import _XA from './a.js'
import { XB as _XB } from './b.js'
import { startComponents } from '../__competent-lib.js'

startComponents({
  components: {
    'x-a': [() => ({ _XA }), '_XA'],
    'x-b': [() => ({ _XB }), '_XB'],
  },
  preact: () => ({ Component, h: createElement, hydrate, options, render }),
  io: {rootMargin:"76px"},
  instances: [
    { key: 'x-a', id: 'c1', props: {n:1}, children: ["k"] },
    { key: 'x-b', id: 'c2', props: {}, children: [""] },
  ],
})
`,
  )
})

test('with split imports nothing up front, and with preact: false no Preact', () => {
  const script = makeComponentsScript(listed, { map, split: true, preact: false })
  expect(script).not.toMatch(/^import |import\(['"]preact/m)
  expect(script).toContain("'x-b': [() => import('./b.js'), 'XB']")
  expect(script).not.toMatch(/<\/script|<!--/i)
})

test('corrects observer options that browsers refuse', () => {
  expect(optionsOf([], { io: { threshold: [10, 0.5], rootMargin: '0 0 76px 0', log: true } }).io).toEqual({
    threshold: [0.1, 0.5],
    rootMargin: '0px 0px 76px 0px',
    log: true,
  })
})

test('shared props are data, unless marked as code', () => {
  expect(optionsOf([], { props: { text: '1 + 1', deep: [code('1 + 1')] } }).props).toEqual({
    text: '1 + 1',
    deep: [2],
  })
})

test('rich props cross unchanged', () => {
  const props = { date: new Date(5), map: new Map([[1, new Set([2n])]]), none: undefined, nan: Number.NaN }
  props.self = props
  expect(optionsOf([{ key: 'x-a', id: 'a', props }]).instances[0].props).toStrictEqual(props)
})

test('any string arrives equal, as a prop, a child, an id, a key or a path', () => {
  const awkward = fc.constantFrom('</ScRiPt><!--', '\u2028', '\\', '\n', '`', "'", '"', '\uD800', '\0', '$&')
  const text = fc.string({
    unit: fc.oneof(awkward, fc.string({ unit: 'binary', maxLength: 1 })),
    minLength: 1,
  })
  check(
    text.filter(Boolean),
    (value) => {
      const instance = { key: value, id: value, props: { value, [`_${value}`]: 1 }, children: [value] }
      expect(optionsOf([instance], { map: { [value]: [null, value] }, split: true }).instances).toEqual([
        instance,
      ])
    },
    500,
  )
})

test('says what is wrong', () => {
  expect(() => makeComponentsScript(listed, {})).toThrow('The map option is required')
  expect(() => makeComponentsScript([{ key: 'x-z', id: 'a' }], { map })).toThrow(
    '<x-z> is exported, but the map',
  )
  expect(() =>
    makeComponentsScript([{ key: 'x-a', id: 'a', props: { on: [{ click() {} }] } }], { map }),
  ).toThrow('<x-a> cannot send props.on[0].click to the browser')
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  makeComponentsScript([listed[0], { ...listed[1], id: 'c1' }], { map })
  expect(warn.mock.calls).toEqual([
    ['competent: <x-a> and <x-b> both have the id "c1", so only one can mount.'],
  ])
  warn.mockRestore()
})

test('writeAssets makes the folder and writes the runtime', async () => {
  const dir = await mkdtemp(join(tmpdir(), 'competent-'))
  await writeAssets(join(dir, 'a/b'))
  const lib = await import(pathToFileURL(join(dir, 'a/b/__competent-lib.js')))
  await rm(dir, { recursive: true })
  expect(Object.keys(lib)).toEqual(
    expect.arrayContaining(['init', 'makeIo', 'start', 'startPlain', 'PreactProxy']),
  )
})

test.each([false, 'dist/browser'])(
  'the browser code keeps to its budget, with externalAssets %s',
  async (externalAssets) => {
    const { outputFiles } = await build({
      stdin: {
        contents: makeLoaderScript({ map: { counter: ['x-counter'] }, externalAssets }),
        resolveDir: '.',
      },
      external: ['counter', 'preact', '@preact/signals'],
      bundle: true,
      splitting: true,
      minify: true,
      format: 'esm',
      outdir: 'unwritten',
      write: false,
    })
    const size = (pattern) =>
      outputFiles
        .filter(({ path }) => pattern.test(path))
        .reduce((sum, file) => sum + gzipSync(file.contents).length, 0)
    expect(outputFiles).toHaveLength(5)
    expect(size(/stdin/)).toBeLessThanOrEqual(3400)
    expect(size(/stdin|mount/)).toBeLessThanOrEqual(9600)
  },
)
