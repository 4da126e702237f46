// A build never loses a file, and never publishes a secret.
import { once } from 'node:events'
import { cpSync, existsSync, mkdirSync, rmSync, statSync, symlinkSync, utimesSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { serveFolder, shows, useBrowser } from '../support/browser.js'
import { COUNTER, page, project } from '../support/project.js'

const newPage = useBrowser()

const components = {
  'components/x-a.jsx': 'export default () => <b />',
  'components/x-counter.tsx': COUNTER,
}
const ISLAND = page('<x-counter client:load/>')

/** The assets that a page links and that are not there. */
const missingAssets = (site, out, name) =>
  [...site.read(`${out}/${name}`).matchAll(/"\/(_competent\/[^"]+)"/g)]
    .map(([, asset]) => asset)
    .filter((asset) => !existsSync(site.path(`${out}/${asset}`)))

async function killedWhen(site, args, isTime) {
  const child = site.start(args)
  // On a busy machine, it may end before it is killed.
  const exited = once(child, 'exit')
  await expect.poll(isTime, { interval: 1, timeout: 45_000 }).toBe(true)
  child.kill('SIGKILL')
  await exited
}

describe('no source is replaced', () => {
  const pages = { ...components, 'site/index.html': '<x-a/>', 'site/demos/a.html': '<x-a/>' }

  test.each([
    ['a page', '--out site/docs', { 'site/docs/index.html': 'mine' }],
    ['a component', '--out components/ui', { 'components/ui/x-b.js': 'export default () => 1' }],
    ['a file beside components', '--out components/ui', { 'components/ui/index.html': 'mine' }],
    ['a page behind a linked output folder', '', {}, ['../site/demos', 'dist/demos']],
    ['another folder of pages behind one', '', { 'site/other/b.txt': '' }, ['../site/other', 'dist/demos']],
    ['components behind one', '', {}, ['../components', 'dist/demos']],
    ['pages that link to the output folder', '', { 'dist/index.html': 'mine' }, ['../dist', 'site/more']],
    ["a linked page's target", '', { 'dist/b.html': '<x-a/>' }, ['../dist/b.html', 'site/b.html']],
    [
      'a file that a component imports',
      '--out lib',
      {
        'lib/a.js': 'export default 1',
        'site/a.js': '',
        'components/x-b.js': "import '../lib/a.js'\nexport default () => 1",
      },
    ],
  ])('%s', async (_, flags, files, link) => {
    const site = project({ ...pages, ...files })
    mkdirSync(site.path('dist'), { recursive: true })
    if (link) symlinkSync(link[0], site.path(link[1]))
    const contents = () =>
      Object.entries(site.contents('.')).filter(([name]) => !name.startsWith('.competent'))
    const before = contents()
    expect(await site.cli(`build ${flags}`)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('would be overwritten'),
    })
    expect(contents()).toEqual(before)
  })

  test.each(['site', 'components', '.'])(
    'the output folder cannot be %s, which is or holds sources',
    async (out) => {
      const site = project({ ...components, 'site/a.html': '<x-a/>' })
      const before = site.contents('.')
      expect(await site.cli(`build --out ${out}`)).toMatchObject({
        code: 2,
        stderr: expect.stringContaining('is or holds'),
      })
      expect(site.contents('.')).toEqual(before)
    },
  )

  test('a folder that is linked into the output, to spare a copy, is left alone', async () => {
    const site = project({ ...pages, 'site/media/a.png': 'a', 'dist/mine': '' })
    symlinkSync('../site/media', site.path('dist/media'))
    const { ino } = statSync(site.path('site/media/a.png'))
    expect(await site.build()).toMatchObject({ pages: 2, copied: 1, failures: [] })
    expect(statSync(site.path('site/media/a.png')).ino).toBe(ino)
  })

  test('output among the pages is replaced until the user edits it', async () => {
    const site = project(pages)
    await site.build('--out site/docs')
    utimesSync(site.path('site/docs/index.html'), 1, 1)
    site.write({ 'site/index.html': '<x-a/>!' })
    await site.build('--out site/docs')
    expect(site.read('site/docs/index.html')).toBe('<b></b>!')
    site.write({ 'site/docs/index.html': 'mine' })
    expect((await site.cli('build --out site/docs')).code).toBe(2)
    expect(site.read('site/docs/index.html')).toBe('mine')
  })

  test('output among the pages whose record is lost is refused, until it is deleted', async () => {
    const site = project({ ...components, 'a.html': ISLAND })
    await site.build('.')
    rmSync(site.path('.competent'), { recursive: true })
    expect(await site.cli('build .')).toMatchObject({ code: 2, stderr: expect.stringContaining('delete it') })
    rmSync(site.path('dist'), { recursive: true })
    expect((await site.build('.')).failures).toEqual([])
  })

  test("a page in another build's output folder gets a warning, since it is not read", async () => {
    const site = project(pages)
    await site.build('--out site/docs')
    site.write({ 'site/docs/guide.html': 'mine' })
    expect((await site.cli('build --out site/docs')).stderr).toContain('known to have written: guide.html.')
    expect((await site.build()).warnings).toMatchObject([
      { file: 'site/docs', message: expect.stringContaining('not rendered: guide.html.') },
    ])
  })
})

describe('private files', () => {
  const KEY = '-----BEGIN PRIVATE KEY-----'
  const hidden = {
    '.env': '',
    '.env.local': '',
    '.github/FUNDING.yml': '',
    '.github/workflows/ci.yml': '',
    '.npmrc': '',
    'a/.DS_Store': '',
    'a/b.env': '',
    'a/b.p12': '',
    'a/b.tfstate': '',
    'a/id_rsa': '',
    'a/tls.pem': KEY,
    'index.html~': '',
    'options.js': 'export default {}',
    'package.json': '{}',
  }
  const shown = {
    '.htaccess': '',
    '.nojekyll': '',
    '.well-known/security.txt': '',
    'a/certificate.pem': '',
    'a/node_modules/b.js': '',
    'a/package.json': '',
    'index.html': '',
  }
  const files = { ...components, ...hidden, ...shown, 'node_modules/a/a.js': '', 'node_modules/b/b.js': '' }

  test('are left out, with one warning', async () => {
    const site = project(files)
    symlinkSync('.env', site.path('linked.txt'))
    const { warnings } = await site.build('. --config options.js')
    expect(site.contents('dist')).toEqual(shown)
    expect(warnings.map(({ message }) => message)).toEqual([
      '.: These were not copied, since they may hold secrets or belong to tools: .env, .env.local, .github/, .npmrc, a/.DS_Store, a/b.env, a/b.p12, a/b.tfstate, a/id_rsa, a/tls.pem, index.html~, linked.txt, options.js, package.json. To copy one, name it in include (--include).',
    ])
  })

  test('are copied by include, and removed when they no longer are', async () => {
    const site = project({ ...files, 'options.js': "export default { include: ['**/*.pem', '.github'] }" })
    const extra = async (flags) => {
      await site.build(`. --config options.js ${flags}`)
      return site.list('dist').filter((name) => !(name in shown))
    }
    expect(await extra('')).toEqual(['.github/FUNDING.yml', '.github/workflows/ci.yml', 'a/tls.pem'])
    expect(await extra('--include .github/*.yml --include node_modules/a/**')).toEqual([
      '.github/FUNDING.yml',
      'node_modules/a/a.js',
    ])
  })

  test('a .git file is neither copied nor replaced', async () => {
    const site = project({ ...components, 'site/.git': 'gitdir: site', 'dist/.git': 'gitdir: dist' })
    await site.build('--include **')
    expect([site.read('site/.git'), site.read('dist/.git')]).toEqual(['gitdir: site', 'gitdir: dist'])
  })
})

describe('the record', () => {
  test('lets two sites share a folder, and its assets', async () => {
    const site = project({ ...components, 'blog/post.html': ISLAND, 'shop/cart.html': ISLAND })
    await site.build('blog')
    await site.build('shop')
    expect(site.list('dist').filter((name) => name.endsWith('.html'))).toEqual(['cart.html', 'post.html'])
    site.write({ 'shop/post.txt': '', 'shop/cart.html': 'no island' })
    await site.build('shop')
    expect(missingAssets(site, 'dist', 'post.html')).toEqual([])
    site.write({ 'shop/post.html': '' })
    expect((await site.build('shop')).warnings).toMatchObject([
      { message: expect.stringContaining('have been replaced: post.html.') },
    ])
  })

  test('lets two projects share one', async () => {
    const [blog, shop] = ['post', 'cart'].map((name) =>
      project({ ...components, [`site/${name}.html`]: ISLAND }),
    )
    await blog.build()
    await shop.build(`--out ${blog.path('dist')}`)
    blog.write({ 'site/post.html': 'no island' })
    await blog.build()
    expect(missingAssets(blog, 'dist', 'cart.html')).toEqual([])
  })

  test('ignores itself in git, and keeps output that was edited from being removed', async () => {
    const site = project({ ...components, 'site/a.html': 'a', 'site/b.html': 'b' })
    await site.build()
    site.write({ 'dist/a.html': 'edited' })
    for (const name of ['a', 'b']) rmSync(site.path(`site/${name}.html`))
    await site.build()
    expect([site.contents('dist'), site.read('.competent/.gitignore')]).toEqual([
      { 'a.html': 'edited' },
      '*\n',
    ])
  })

  test('is outside an output folder that holds the project', async () => {
    const site = project({
      'out/package.json': '{}',
      'out/components/x-a.jsx': components['components/x-a.jsx'],
      'out/a.html': '<x-a/>',
    })
    await site.cli('build . --in-place', { cwd: site.path('out') })
    expect([
      site.read('out/a.html'),
      ...['out/.competent', '.competent'].map((name) => existsSync(site.path(name))),
    ]).toEqual(['<b></b>', false, true])
  })

  test('is not in what is deployed', async () => {
    const site = project({ ...components, 'site/a.html': '' })
    await site.build('--out dist/blog')
    expect(site.list('dist')).toEqual(['blog/a.html'])
  })

  test('keeps an output folder from being input, while it is one', async () => {
    const site = project({ ...components, 'index.html': '<x-a/>' })
    for (const out of ['a', 'b', 'a']) await site.build(`. --out ${out}`)
    expect([site.list('a'), site.list('b')]).toEqual([['index.html'], ['index.html']])
    site.write({ 'b/index.html': 'mine' })
    await site.build('. --out a')
    expect(site.list('a')).toEqual(['b/index.html', 'index.html'])
  })

  test('outlives a killed build', async () => {
    const pages = Object.fromEntries(Array.from({ length: 600 }, (_, n) => [`site/${n}.html`, '<x-a/>']))
    const site = project({ ...components, ...pages })
    await killedWhen(site, 'build', () => existsSync(site.path('dist/0.html')))
    expect(new Set(Object.values(site.contents('dist')))).toEqual(new Set(['<b></b>']))
    rmSync(site.path('site/0.html'))
    await site.build()
    expect(site.list('dist')).toEqual(site.list('site'))
    expect(site.list('.competent')).toEqual(['.gitignore', expect.stringMatching(/^builds/)])
  })

  test('lets a folder become a file, and a folder again', async () => {
    const site = project({ 'components/x-a.js': 'export default () => 1' })
    for (const name of ['feed/a/index.html', 'feed', 'feed/index.html']) {
      rmSync(site.path('site'), { recursive: true, force: true })
      site.write({ [`site/${name}`]: '' })
      expect([(await site.build()).failures, site.list('dist')]).toEqual([[], [name]])
    }
  })
})

describe('--in-place', () => {
  const generated = {
    'public/index.html': ISLAND,
    'public/table.html': '<table></table>',
    'public/plain.html': 'plain',
    'public/.env': 'theirs',
  }
  const files = {
    ...components,
    ...generated,
    'components/x-counter.tsx': `import './a.css'\n${COUNTER}`,
    'components/a.css': 'button { color: red }',
    'components/table.jsx': 'export default () => <div><table /></div>',
  }
  const stamps = (site) =>
    site.list('public').map((name) => [name, statSync(site.path(`public/${name}`)).mtimeMs])

  test('gives what a build gives, and a second run changes nothing', async () => {
    const site = project(files)
    await site.build('public --include .env')
    expect(await site.build('public --in-place')).toMatchObject({ pages: 3, islands: 1, warnings: [] })
    expect(site.contents('public')).toEqual(site.contents('dist'))
    const before = stamps(site)
    expect(await site.build('public --in-place')).toMatchObject({ pages: 3, skipped: 2, warnings: [] })
    site.write({ 'components/a.css': 'button { color: blue }' })
    expect((await site.build('public --in-place')).warnings).toMatchObject([
      { message: expect.stringContaining('generate them again: index.html, table.html.') },
    ])
    expect(stamps(site)).toEqual(before)
  })

  test('keeps old assets while a page needs them, and no longer', async () => {
    const site = project({ ...files, 'public/second.html': ISLAND })
    await site.build('public --in-place')
    site.write({ ...generated, 'components/x-counter.tsx': COUNTER.replace('n=', 'm=') })
    await site.build('public --in-place')
    for (const name of ['index.html', 'second.html']) expect(missingAssets(site, 'public', name)).toEqual([])
    site.write({ 'public/index.html': '', 'public/second.html': '' })
    await site.build('public --in-place')
    expect(site.list('public').filter((name) => name.endsWith('.js'))).toEqual([])
  })

  test('without the record, refuses to render a page twice', async () => {
    const site = project({ ...files, 'public/table.html': `${ISLAND}<table></table>` })
    await site.build('public --in-place')
    const before = site.contents('public')
    rmSync(site.path('.competent'), { recursive: true })
    expect((await site.build('public --in-place')).failures).toMatchObject([{ file: 'public/table.html' }])
    expect(site.contents('public')).toEqual(before)
  })

  test('renders a page with two names once, and none outside the folder', async () => {
    const site = project({ ...files, 'public/v2/a.html': '<table></table>', 'sources/a.html': '<x-a/>' })
    symlinkSync('v2', site.path('public/latest'))
    await site.build('public --in-place')
    expect(site.read('public/latest/a.html')).toBe('<div><table></table></div>')
    symlinkSync('../sources', site.path('public/demos'))
    expect([(await site.cli('build public --in-place')).code, site.read('sources/a.html')]).toEqual([
      2,
      '<x-a/>',
    ])
  })

  test('a killed run leaves each page whole, with its assets, and the next one finishes', async () => {
    const source = `${ISLAND}<table></table>`
    const names = Array.from({ length: 500 }, (_, n) => `${n}.html`)
    const site = project({ ...files, ...Object.fromEntries(names.map((name) => [`public/${name}`, source])) })
    cpSync(site.path('public'), site.path('site'), { recursive: true })
    await site.build('--include .env')
    await killedWhen(site, 'build public --in-place', () => site.read('public/0.html') !== source)
    expect([source, site.read('dist/0.html')]).toEqual(
      expect.arrayContaining([...new Set(names.map((name) => site.read(`public/${name}`)))]),
    )
    expect(missingAssets(site, 'public', '0.html')).toEqual([])
    expect((await site.build('public --in-place')).failures).toEqual([])
    expect(site.contents('public')).toEqual(site.contents('dist'))
  })

  test.each(['--out dist', '--shard 1/2'])('does not go with %s', async (flags) => {
    expect((await project(files).cli(`build public --in-place ${flags}`)).code).toBe(2)
  })
})

test.each([
  ["new URL('https://example.com/')", 'https://example.com/'],
  ["Buffer.from('bytes')", 'bytes'],
  ["Object.defineProperty([], 'join', { value: () => 'hidden' })", 'hidden'],
])('data that holds %s is the same on every page', async (value, text) => {
  const site = project({
    'competent.config.js': `export default { data: { v: ${value} } }`,
    'components/x-a.js':
      'export default async ({ v }) => { await new Promise((go) => setTimeout(go, 20)); return String(v) }',
    ...Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`site/${n}.html`, '<x-a :v="v"/>'])),
  })
  expect(await site.build('--workers 1')).toMatchObject({ pages: 40, workers: 1 })
  expect(new Set(Object.values(site.contents('dist')))).toEqual(new Set([text]))
})

test("an editor's lock is ignored, and under dev a linked page follows its target", async () => {
  const site = project({ ...components, 'site/a.txt': '', 'elsewhere/a.html': 'one' })
  for (const name of ['components/.#x-a.jsx', 'site/.#a.html']) symlinkSync('ada@host.123', site.path(name))
  symlinkSync('../elsewhere/a.html', site.path('site/a.html'))
  const { url, builds } = await site.dev()
  const served = async () => (await fetch(`${url}a.html`)).text()
  expect(await served()).toMatch(/one$/)
  site.write({ 'elsewhere/a.html': 'two<x-a/>' })
  await expect.poll(served).toMatch(/two<b><\/b>$/)
  expect(builds).toEqual([])
})

test('--incremental copies a changed file again, also with the same size and a pinned time', async () => {
  const site = project(components)
  for (const text of ['a', 'b', 'longer']) {
    site.write({ 'site/a.txt': text })
    utimesSync(site.path('site/a.txt'), 1, 1)
    await site.build('--incremental')
    expect(site.read('dist/a.txt')).toBe(text)
  }
})

test('three shards merge into a site that works, and agree on the declared islands', async () => {
  const names = [...'abcdef'].map((name) => `${name}.html`)
  const site = project({
    'components/islands/x-counter.tsx': COUNTER,
    'components/x-other.tsx': COUNTER,
    ...Object.fromEntries(names.map((name) => [`site/${name}`, ISLAND])),
    'site/f.html': page('<x-other client:idle/>'),
  })
  for (const index of [1, 2, 3]) {
    expect(await site.build(`--shard ${index}/3 --out part${index}`)).toMatchObject({
      failures: [],
      warnings: [],
    })
    cpSync(site.path(`part${index}`), site.path('merged'), { recursive: true })
  }
  expect(site.list('merged/_competent').filter((name) => name.startsWith('loader-'))).toHaveLength(2)
  const [tab, url] = [await newPage(), await serveFolder(site.path('merged'))]
  for (const name of names) {
    await tab.goto(`${url}/${name}`)
    await tab.click('button')
    await shows(tab, 'button').toBe('n=1')
  }
})
