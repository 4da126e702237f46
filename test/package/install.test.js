// The package as a stranger gets it: packed, and installed in an empty folder.
import { rmSync } from 'node:fs'
import { resolve } from 'node:path'
import { afterAll, beforeAll, expect, inject, test } from 'vitest'
import { serveFolder, textOf, useBrowser } from '../support/browser.js'
import { readDoc } from '../support/docs.js'
import { install, project, run, temporaryFolder } from '../support/project.js'

const newPage = useBrowser()
const tarball = inject('tarball')
const site = project({}, temporaryFolder())
const shell = (command, cwd = site.dir) => run(command, [], { cwd, shell: true })
const tool = (name) => JSON.stringify(resolve('test/node_modules/.bin', name))

const { files, commands } = readDoc('README.md')
const readmeCommand = (start) => commands.find((command) => command.startsWith(start))

beforeAll(async () => {
  const line = readmeCommand('npm install ').replace(/\S+\.tgz/, JSON.stringify(tarball))
  const { code, stderr } = await shell(`${line} --prefer-offline --prefix .`)
  if (code !== 0) throw new Error(stderr)
  site.write(files)
})
afterAll(() => rmSync(site.dir, { recursive: true }))

test("the README's page and counter build, and the counter counts", async () => {
  expect(await shell(readmeCommand('npx competent build'))).toMatchObject({ code: 0, stderr: '' })
  const tab = await newPage()
  await tab.goto(await serveFolder(site.path('dist')))
  await tab.click('button')
  await expect.poll(() => textOf(tab, 'button')).toBe('Clicked 4 times')
})

test("the README's region gets the version", async () => {
  const own = project({ ...files, 'package.json': '{ "version": "1.2.3" }' }).link('competent', 'preact')
  expect(await own.cli(readmeCommand('npx competent render').replace('npx competent', ''))).toMatchObject({
    code: 0,
  })
  expect(own.read('ABOUT.md')).toMatch(/version <!-- <md-package .* -->1\.2\.3<!-- \/md-package \w+ -->\./)
})

test.each(Object.keys(files).filter((file) => file.endsWith('.mjs')))(
  "the README's %s prints what it says",
  async (file) => {
    expect(await shell(`node ${file}`)).toMatchObject({
      stdout: `${/\/\/ → (.*)/.exec(files[file])[1]}\n`,
      stderr: '',
    })
  },
)

test.each(['npm', 'pnpm'])(
  "under %s, the README's rule runs, and compiles in strict TypeScript",
  async (manager) => {
    const own = manager === 'npm' ? site : project({ 'package.json': '{}' })
    const add = `${tool('pnpm')} add "${tarball}" preact --prefer-offline --ignore-scripts`
    if (own !== site) expect(await shell(add, own.dir)).toMatchObject({ code: 0 })
    const more = `import type { CompetentComponent, ExportedComponent, MakeCompsConfig, Props } from 'competent'
    export type Names = [ExportedComponent['children'], MakeCompsConfig['map'], Props['export']]
    const named: CompetentComponent = ({ children }) => children[0].trim()
    competent({ named, own: (props: { n: number }) => props.n, a({ removeLine }) { this.brake(); removeLine() } })
    // @ts-expect-error
    competent({ a: ({ removeLine }) => removeLine('no') })`
    own.write({
      'rule.mjs': files['rule.mjs'],
      'typed.mts': files['rule.mjs'] + more,
      'typed.json': JSON.stringify({
        compilerOptions: { module: 'nodenext', strict: true, noEmit: true },
        files: ['typed.mts'],
      }),
    })
    expect((await shell('node rule.mjs', own.dir)).stdout).toContain('Hello, Ada')
    expect(await shell(`"${resolve('node_modules/.bin/tsc')}" -p typed.json`, own.dir)).toMatchObject({
      code: 0,
      stdout: '',
    })
  },
  180_000,
)

test.each(['nodenext', 'node'])(
  'TypeScript 5.6 compiles the entries, with the resolution %s',
  async (resolution) => {
    const { exports } = JSON.parse(site.read('node_modules/competent/package.json'))
    const entries =
      resolution === 'node'
        ? ['.']
        : Object.keys(exports).filter((name) => !/env|runtime|json|docs/.test(name))
    site.write({
      'old.mts': entries.map((name, at) => `export * as a${at} from 'competent${name.slice(1)}'`).join('\n'),
    })
    const flags = `--noEmit --strict --target es2022 --module ${resolution === 'node' ? 'esnext' : resolution} --moduleResolution ${resolution}`
    const compiled = await shell(
      `node "${resolve('test/node_modules/typescript5/bin/tsc')}" ${flags} old.mts`,
    )
    expect(compiled).toMatchObject({ code: 0, stdout: '' })
  },
)

test("on Preact 10, the manual's line for require gives hooks that work", async () => {
  const own = project({
    'main.cjs': `${readDoc('docs/rule.md', 'CommonJS').files['hooks.cjs']}
      const rendering = require('competent').createRenderer({ 'x-a': () => useState('a')[0] }).render('<x-a />')
      rendering.then(({ html }) => console.log(html))`,
  })
  await install(own.dir, 'preact@10')
  expect(await shell('node main.cjs', own.dir)).toMatchObject({ stdout: 'a\n' })
})

test('no entry exports a name by accident', async () => {
  const main =
    'RenderError Replaceable code competent createRenderer default makeComponentsScript makeLoaderScript'
  const entries = {
    '': `${main} module.exports writeAssets`,
    '/render': 'RenderError createRenderer',
    '/component': 'Head raw useMeta',
    '/markup': 'Markup attributesToProps toVNodes',
    '/jsx': 'Jsx parseJsx',
    '/build': 'build createSite defineConfig dev',
    '/server': 'createMiddleware',
    '/vite': 'competent default module.exports',
    '/eleventy': 'competent default module.exports',
    '/readme': 'MdContents MdInclude MdInstall MdPackage',
    '/docs': 'docs',
  }
  site.write({
    'names.mjs': `for (const entry of ${JSON.stringify(Object.keys(entries))})
      console.log(...Object.keys(await import('competent' + entry)))`,
  })
  expect((await shell('node names.mjs')).stdout.trim().split('\n')).toEqual(Object.values(entries))
})

test('publint and Are The Types Wrong pass', async () => {
  expect(await shell(`${tool('publint')} run "${tarball}" --strict`)).toMatchObject({ code: 0 })
  expect(await shell(`${tool('attw')} "${tarball}" --profile esm-only`)).toMatchObject({ code: 0 })
})

test('the tarball has only what users need', () => {
  expect(
    site
      .list('node_modules/competent')
      .filter(
        (file) =>
          !/^example\/|^dist\/kits\/docs\/components\//.test(file) &&
          !/^dist\/.*\.(js|js\.map|d\.ts)$|^node_modules/.test(file),
      ),
  ).toEqual([
    'CHANGELOG.md',
    'LICENSE',
    'README.md',
    'dist/charset/encodings.cjs',
    'env.d.ts',
    'package.json',
  ])
})

test("the README's first commands start a project, and with no Preact the command says so", async () => {
  const own = project({})
  const install = `npm install "${tarball}" --prefer-offline --legacy-peer-deps --prefix .`
  expect(await shell(install, own.dir)).toMatchObject({ code: 0 })
  expect((await shell(readmeCommand('npx competent init'), own.dir)).stdout).toContain('npm run dev')
  expect((await shell('npm run build', own.dir)).stderr).toContain('Run npm install preact.')
  expect(await shell('npm install --prefer-offline && npm run build', own.dir)).toMatchObject({ code: 0 })
  expect(own.read('dist/index.html')).toContain('Clicked 3 times')
})
