// `dependOn`, `emit`, `warn` and `frontMatter`. capabilities.test.js has them through each entry point.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, rmSync, symlinkSync } from 'node:fs'
import fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { createSite } from '../../dist/build/index.js'
import { createMiddleware } from '../../dist/server/index.js'
import { shows, useBrowser } from '../support/browser.js'
import { freePort } from '../support/ports.js'
import { CLI, installed, page, project, run } from '../support/project.js'

const newPage = useBrowser()
const META = "import { useMeta } from 'competent/component'\n"
const COMPONENTS = {
  /** Shows a file, or all that is under a folder. It emits that too, and warns of a path that is missing. */
  'components/x-show.jsx': `${META}import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
    const read = (path) => statSync(path).isFile() ? readFileSync(path, 'utf8') : readdirSync(path).map((name) => name + '=' + read(path + '/' + name)).join()
    export default function Show({ path }) {
      const { dependOn, emit, warn } = useMeta()
      const found = dependOn(path)
      if (!existsSync(found)) return warn(path + ' is missing.')
      if (read(found) === 'bad') throw new Error('It is bad.')
      return <a download href={emit('copy.txt', read(found))}>{read(found)}</a>
    }`,
}
const PAGES = Object.fromEntries(
  Object.entries({
    file: '../notes/a.txt',
    folder: '../notes/deep',
    link: '../link.txt',
    also: '../notes/a.txt',
  }).map(([name, path]) => [`site/${name}.html`, page(`<x-show path="${path}"></x-show>`)]),
)

test('nothing is stale: after each file operation, --incremental and dev give what a clean build gives', async () => {
  const site = project({
    ...COMPONENTS,
    ...PAGES,
    'site/plain.html': '',
    'notes/a.txt': '0',
    'notes/deep/b.txt': '0',
  })
  symlinkSync('notes/c.txt', site.path('link.txt'))
  const { url } = await site.dev()
  /** The pages that dev serves, and the files that they link. */
  async function served() {
    const files = { 'plain.html': '' }
    for (const name of Object.keys(PAGES).map((each) => each.replace('site/', ''))) {
      files[name] = (await (await fetch(url + name)).text()).replace(/<script.*?<\/script>/g, '')
      const [, asset] = /href="\/(.*?)"/.exec(files[name]) ?? []
      if (asset) files[asset] = await (await fetch(url + asset)).text()
    }
    return files
  }
  let count = 0
  const OPERATIONS = {
    write: (name) => site.write({ [name]: `${++count % 10}` }),
    remove: (name) => rmSync(site.path(name), { force: true }),
    removeFolder: (name) => rmSync(site.path(name.replace(/.[^/]*$/, '')), { recursive: true, force: true }),
    loseOutput: () => rmSync(site.path('dist/_competent'), { recursive: true, force: true }),
  }
  const steps = fc.tuple(
    fc.constantFrom('write', 'write', ...Object.keys(OPERATIONS)),
    fc.constantFrom('notes/a.txt', 'notes/c.txt', 'notes/deep/b.txt', 'notes/deep/er/d.txt'),
  )
  const { SEED = 37, STEPS = 14 } = process.env
  for (const [operation, name] of fc.sample(steps, {
    seed: Number(SEED),
    numRuns: Number(STEPS),
    unbiased: true,
  })) {
    OPERATIONS[operation](name)
    rmSync(site.path('clean'), { recursive: true, force: true })
    const clean = await site.build('--out clean')
    const expected = [site.contents('clean'), clean.warnings]
    const { warnings, skipped } = await site.build('--incremental')
    expect([site.contents('dist'), warnings], `${operation} ${name}`).toEqual(expected)
    await expect.poll(served, { message: `${operation} ${name}` }).toEqual(expected[0])
    if (count > 2) expect(skipped).toBeGreaterThan(0)
  }
})

test('--incremental renders only the pages that depend on an edited file, also in a worker', async () => {
  const many = Object.fromEntries(
    Array.from({ length: 40 }, (_, n) => [`site/${n}.html`, `<x-show path="../notes/${n % 4}.txt" />`]),
  )
  const site = project({
    ...COMPONENTS,
    ...many,
    ...Object.fromEntries([0, 1, 2, 3].map((n) => [`notes/${n}.txt`, `${n}`])),
  })
  await site.build('--incremental --workers 1')
  site.write({ 'notes/1.txt': 'x' })
  expect((await site.build('--incremental --workers 1')).skipped).toBe(30)
  expect(Object.values(site.contents('dist/_competent')).sort()).toEqual(['0', '2', '3', 'x'])
})

test("shards that share an output folder keep one another's emitted files, and a relative base leads to them", async () => {
  const pages = Object.fromEntries(
    [0, 1, 2, 3].flatMap((n) => [
      [`site/a/${n}.html`, `<x-show path="../../${n}.txt" />`],
      [`${n}.txt`, `${n}`],
    ]),
  )
  const site = project({ ...COMPONENTS, ...pages })
  for (const shard of [1, 2]) await site.build(`--base ./ --shard ${shard}/2`)
  const linked = (n) => site.read(`dist/a/${/href="(\.\.\/.*?)"/.exec(site.read(`dist/a/${n}.html`))[1]}`)
  expect([0, 1, 2, 3].map(linked)).toEqual(['0', '1', '2', '3'])
})

const ONE = {
  ...COMPONENTS,
  'site/index.html': page('<x-show path="../notes/a.txt"></x-show>'),
  'notes/a.txt': 'one',
}
const EDITS = ['two', 'bad', 'three']

function start({ dir }, ...args) {
  const child = spawn(process.execPath, args, { cwd: dir })
  const closed = once(child, 'close')
  onTestFinished(() => child.kill('SIGKILL') && closed)
  let log = ''
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (part) => {
      log += part
    })
  return () => log
}

const VITE = {
  'vite.config.mjs': `import competent from 'competent/vite'
    export default { root: 'site', plugins: [competent({ components: '../components' })], build: { outDir: '../dist' } }`,
}

test.each([
  ['render --watch', {}, CLI, 'render', 'site/index.html', '--out=dist/index.html', '--watch'],
  ['vite build --watch', VITE, `${installed('vite')}/bin/vite.js`, 'build', '--watch'],
  [
    'Eleventy',
    {
      'eleventy.config.cjs':
        "module.exports = (config) => { config.addPlugin(require('competent/eleventy')) }",
    },
    `${installed('@11ty/eleventy')}/cmd.cjs`,
    ...['--input=site', '--output=dist', '--watch', '--incremental'],
  ],
])('an edit to an included file reaches %s, also after a failure', async (_, files, ...args) => {
  const site = project({ ...ONE, ...files }).link('competent')
  const log = start(site, ...args)
  const linked = () => site.read(`dist/${/href="(.*?)"/.exec(site.read('dist/index.html'))[1]}`)
  await expect.poll(linked).toBe('one')
  for (const word of EDITS) {
    // A host's watcher may miss a change that comes right after a build.
    const seen = () =>
      word === 'bad'
        ? log().includes('It is bad')
        : existsSync(site.path('dist/index.html')) && linked() === word
    await expect.poll(() => seen() || site.write({ 'notes/a.txt': word }), { interval: 700 }).toBe(true)
  }
})

test.each([
  ['dev', {}, CLI, 'dev'],
  ["Vite's dev server", VITE, `${installed('vite')}/bin/vite.js`, '--host=127.0.0.1'],
])('an edit to an included file reaches an open tab under %s', async (_, files, ...args) => {
  const site = project({ ...ONE, ...files }).link('competent')
  const port = await freePort()
  await expect.poll(start(site, ...args, `--port=${port}`)).toContain('http:')
  const tab = await newPage()
  await tab.goto(`http://127.0.0.1:${port}/`)
  for (const word of ['two', 'three']) {
    await tab.waitForLoadState('networkidle')
    site.write({ 'notes/a.txt': word })
    await shows(tab, 'a').toBe(word)
  }
  expect(await (await fetch(await tab.$eval('a', ({ href }) => href))).text()).toBe('three')
})

test('site.inputs and site.watch follow a file, and one that is missing', async () => {
  const folder = project(ONE)
  const site = await createSite({ components: folder.path('components') })
  onTestFinished(site.close)
  const source = '<x-show path="../notes/a.txt" /> <x-show path="../notes/new/b.txt" />'
  const render = () => site.render(source, { path: 'a.html', filename: folder.path('site/a.html') })
  let last = await render()
  expect(site.inputs).toEqual(expect.arrayContaining(['notes/a.txt', 'notes'].map(folder.path)))
  site.watch(async () => {
    last = await render()
  })
  for (const [files, shown] of [
    [{ 'notes/a.txt': 'two' }, 'two '],
    [{ 'notes/new/b.txt': 'b' }, 'two b'],
  ]) {
    folder.write(files)
    await expect.poll(() => last.html.replace(/<.*?>/g, '')).toBe(shown)
  }
  const { assets } = await site.link([JSON.parse(JSON.stringify(last))])
  expect([...assets.values()].map(String)).toEqual(['two', 'b'])
})

test('on a server an emitted file is a data URL, and in an island emit says what to do', async () => {
  const site = project({ ...ONE, 'site/index.html': '<x-show path="../notes/a.txt" client:load />' })
  const pages = await createMiddleware({ components: site.path('components') })
  onTestFinished(pages.close)
  const app = () =>
    new Response(`<x-show path="${site.path('notes/a.txt')}" />`, {
      headers: { 'content-type': 'text/html' },
    })
  const html = await (await pages.fetch(new Request('http://localhost/'), app)).text()
  expect(await (await fetch(/href="(.*?)"/.exec(html)[1])).text()).toBe('one')
  expect((await site.cli('build')).stderr).toMatch(/index.html:1:1: .*pass the URL as a prop/)
})

const FRONT = {
  'components/x-a.jsx': `${META}export default ({ n }) => [n, useMeta().frontMatter.title].join()`,
  'components/x-spread.jsx': `${META}export default () => ({ ...useMeta() }).filename`,
  'competent.config.js': 'export default { data: { own: 1 } }',
}

test.each([
  ['---\ntitle: Thé\nown: 2\n---\n<x-a :n="own" />', /\n1,Thé$/],
  ['\uFEFF+++\r\ntitle = "T"\r\n[a]\r\nb = 3\r\n+++\r\n<x-a :n="a.b" />', /\n3,T$/],
  ['---\n---\n<x-a />', /\n,$/],
  ['<x-a />', /^,$/],
  ['---\na: [\n---\n<x-spread />', /\na.md$/],
  [
    '---\ntitle: a\ntitle: b\n---\n<x-a />',
    /^error a.md:3:1: The front matter is not valid YAML: .*\n {2}3 \| title: b/,
  ],
  ['+++\na = 1\nb = \n+++\n<x-a :n="a" />', /^error a.md:3:\d: The front matter is not valid TOML/],
  ['---\ntext\n---\n<x-a />', /^---\ntext\n---\n,$/],
])('front matter: %j gives %s', async (source, expected) => {
  const { stdout, stderr } = await project({ ...FRONT, 'a.md': source }).cli('render a.md')
  expect(stderr + stdout).toMatch(expected)
})

test('a generator that has taken the front matter off still gives it, and no parser is loaded before it is read', async () => {
  const site = project({
    ...FRONT,
    'a.md': '---\ntitle: Tea\n---\n<x-a />',
    'main.cjs': `const isLoaded = () => Object.keys(require.cache).some((path) => path.includes('/yaml/'))
      require('competent/build').createSite().then(async (site) => {
        for (const source of ['<x-spread />', '<p><x-a /></p>'])
          console.log((await site.render(source, { path: 'a.html', filename: 'a.md' })).html, isLoaded())
      })`,
  }).link('competent')
  expect((await run(process.execPath, ['main.cjs'], { cwd: site.dir })).stdout).toBe(
    'a.md false\n<p>,Tea</p> true\n',
  )
})
