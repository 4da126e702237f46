// The package as a stranger gets it: packed, and installed in an empty folder.
import { readFileSync, rmSync } from 'node:fs'
import { resolve } from 'node:path'
import { afterAll, beforeAll, expect, inject, test } from 'vitest'
import { serveFolder, textOf, useBrowser } from '../support/browser.js'
import { project, run, temporaryFolder } from '../support/project.js'

const newPage = useBrowser()
const tarball = inject('tarball')
const site = project({}, temporaryFolder())
const shell = (command, cwd = site.dir) => run(command, [], { cwd, shell: true })
const tool = (name) => JSON.stringify(resolve('node_modules/.bin', name))

const blocks = [...readFileSync('README.md', 'utf8').matchAll(/^```(\w+)\n(.*?)^```/gms)].map(
  ([, language, text]) => ({
    language,
    text,
    file: /^(?:\/\/|<!--) ([\w/.-]+)/.exec(text)?.[1],
  }),
)
const commands = blocks
  .filter(({ language }) => language === 'sh')
  .flatMap(({ text }) => text.replace(/ *#.*/g, '').trim().split('\n'))
const readmeCommand = (start) => commands.find((command) => command.startsWith(start))

beforeAll(async () => {
  const install = readmeCommand('npm install ').replace(/\S+\.tgz/, JSON.stringify(tarball))
  const { code, stderr } = await shell(`${install} --prefer-offline --prefix .`)
  if (code !== 0) throw new Error(stderr)
  site.write(Object.fromEntries(blocks.filter(({ file }) => file).map(({ file, text }) => [file, text])))
})
afterAll(() => rmSync(site.dir, { recursive: true }))

test("the README's page and counter build, and the counter counts", async () => {
  expect(await shell(readmeCommand('npx competent build'))).toMatchObject({ code: 0, stderr: '' })
  const tab = await newPage()
  await tab.goto(await serveFolder(site.path('dist')))
  await tab.click('button')
  await expect.poll(() => textOf(tab, 'button')).toBe('Clicked 4 times')
})

test("the README's scripts print what it says", async () => {
  const code = blocks.filter(({ language }) => language !== 'sh')
  expect(code.filter(({ file }) => !file)).toEqual([])
  for (const { file, text } of code.filter(({ language }) => language === 'js')) {
    expect(await shell(`node ${file}`)).toMatchObject({
      stdout: `${/\/\/ → (.*)/.exec(text)[1]}\n`,
      stderr: '',
    })
  }
})

test('every entry imports, with just its public names, and require gives the function', async () => {
  const main = [
    'RenderError',
    'code',
    'competent',
    'createRenderer',
    'default',
    'makeComponentsScript',
    'makeLoaderScript',
  ]
  const entries = {
    '': [...main, 'module.exports', 'writeAssets'],
    '/render': ['RenderError', 'createRenderer'],
    '/component': ['Head', 'raw', 'useMeta'],
    '/markup': ['Markup', 'attributesToProps', 'toVNodes'],
    '/jsx': ['Jsx', 'parseJsx'],
    '/build': ['build', 'dev'],
    '/vite': ['competent', 'default'],
    '/eleventy': ['competent', 'default'],
  }
  site.write({
    'names.cjs': `const competent = require('competent')
      Promise.all(${JSON.stringify(Object.keys(entries))}.map((entry) => import('competent' + entry))).then((modules) =>
        console.log(JSON.stringify([modules.map(Object.keys), competent === modules[0].default, Object.keys(competent).sort()])))`,
  })
  expect(JSON.parse((await shell('node names.cjs')).stdout)).toEqual([
    Object.values(entries),
    true,
    [...main, 'writeAssets'],
  ])
})

test.each([
  ['nodenext', 'nodenext'],
  ['bundler', 'esnext'],
])('types resolve under %s, and catch a wrong option', async (moduleResolution, module) => {
  site.write({
    'use.mts': `import competent, { createRenderer, makeLoaderScript, type RenderResult } from 'competent'
      import { build } from 'competent/build'
      import { Head, raw, useMeta } from 'competent/component'
      import eleventy from 'competent/eleventy'
      import { Jsx } from 'competent/jsx'
      import { Markup } from 'competent/markup'
      import { RenderError } from 'competent/render'
      import { Component, type FunctionComponent, h } from 'preact'
      const Typed: FunctionComponent<{ n: number }> = ({ n }) => h(Head, null, raw(useMeta<string>().data + n))
      class Classy extends Component<{ a: string }> { render() { return [h(Markup, { html: '' }), h(Jsx, { source: '' })] } }
      const components = { a: Typed, b: Classy, c: async ({ d }: { d: string }) => d }
      const result: RenderResult = await createRenderer(components, { onError: (error: RenderError) => error.line }).render('')
      competent(components, { getId(key) { return key + this.count } })
      console.log(result, eleventy)
      // @ts-expect-error
      createRenderer(components, { format: 'rst' })
      // @ts-expect-error
      competent(components, { removeOnErrors: true })
      // @ts-expect-error
      makeLoaderScript({})
      // @ts-expect-error
      build({ outDir: 'a' })`,
    'tsconfig.json': JSON.stringify({
      compilerOptions: { moduleResolution, module, strict: true, noEmit: true, types: [] },
      files: ['use.mts'],
    }),
  })
  expect(await shell(tool('tsc'))).toMatchObject({ code: 0, stdout: '' })
})

test('publint and Are The Types Wrong pass', async () => {
  expect(await shell(`${tool('publint')} run "${tarball}" --strict`)).toMatchObject({ code: 0 })
  expect(await shell(`${tool('attw')} "${tarball}" --profile esm-only`)).toMatchObject({ code: 0 })
})

test('the tarball has only what users need', () => {
  expect(
    site.list('node_modules/competent').filter((file) => !/^dist\/.*\.(js|d\.ts)$|^node_modules/.test(file)),
  ).toEqual(['LICENSE', 'README.md', 'package.json'])
})
