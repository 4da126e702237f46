// With default settings nothing private is published, and a page that is known to be broken fails.
import { existsSync } from 'node:fs'
import { parse } from 'devalue'
import { describe, expect, onTestFinished, test } from 'vitest'
import { createSite } from '../../dist/build/index.js'
import { createMiddleware } from '../../dist/server/index.js'
import { CLI, COUNTER, page, project, run } from '../support/project.js'

const STATIC = { 'components/x-a.jsx': 'export default () => <b>a</b>', 'site/index.html': page('<x-a />') }

async function serve(site, html, headers = { 'content-type': 'text/html' }) {
  const pages = await createMiddleware({ components: site.path('components') })
  onTestFinished(pages.close)
  return (path = '/', init) =>
    pages.fetch(new Request(`http://localhost${path}`, init), () => new Response(html, { headers }))
}

describe('nothing private leaves', () => {
  test.each([
    ['bundle', 'build'],
    ['build', 'bundle'],
    ['bundle --out dist/app', 'build'],
    ['build', 'bundle --out dist/app'],
  ])('%s, and then %s, is refused', async (first, second) => {
    const site = project(STATIC)
    expect((await site.cli(first)).code).toBe(0)
    const before = site.list('dist')
    expect(await site.cli(second)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('may hold secrets'),
    })
    expect(site.list('dist')).toEqual(before)
  })

  test("a server's bundle among the pages is not copied", async () => {
    const site = project(STATIC)
    await site.cli('bundle --out site/app')
    await site.build()
    expect(site.list('dist')).toEqual(['index.html'])
  })

  test('dev leaves the output as it is', async () => {
    const site = project({
      ...STATIC,
      'components/x-a.jsx': 'export default () => import.meta.env.PUBLIC_A',
      '.env': 'PUBLIC_A=live',
      '.env.development': 'PUBLIC_A=test',
    })
    await site.build()
    const { url } = await site.dev()
    expect(await (await fetch(url)).text()).toContain('<body>test')
    expect(site.contents('dist')).toEqual({ 'index.html': page('live') })
  })

  test.each(['db.server', 'Shop.Server'])('a page in %s fails, unless include names it', async (folder) => {
    const site = project({
      ...STATIC,
      [`site/${folder}/mail.html`]: '',
      [`site/${folder}/connect.js`]: '',
      'site/a.server.html': '',
    })
    expect((await site.build()).failures).toMatchObject([
      { file: `site/${folder}/mail.html`, message: expect.stringContaining(`--include '${folder}'`) },
    ])
    expect(site.list('dist')).toEqual(['index.html'])
    expect((await site.build(`--include ${folder}`)).failures).toEqual([])
    expect(site.list('dist')).toHaveLength(3)
  })

  const IMPORTING = {
    'competent.config.js': "import './lib/key.js'\nexport default {}",
    'components/x-a.jsx': "import '../lib/db.js'\nimport '../lib/main.js'\nexport default () => <b />",
    'components/x-b.jsx': "import { a } from '../lib/store.js'\nexport default () => <b>{a()}</b>",
    'lib/key.js': '',
    'lib/db.js': "import './users.json'",
    'lib/users.json': '{}',
    'lib/main.js': "import './part.js'",
    'lib/part.js': '',
    'lib/store.js': 'export const a = () => Date.now() > 0',
    'lib/other.js': '',
    'index.html': page('<x-a /><x-b client:load /><script type="module" src="lib/main.js?1"></script>'),
  }
  const PUBLIC = ['main.js', 'other.js', 'part.js', 'store.js']

  test('a module that only the server imports is not copied', async () => {
    const site = project(IMPORTING)
    for (let build = 0; build < 2; build++) {
      await site.build('. --incremental')
      expect(site.list('dist/lib')).toEqual(PUBLIC)
    }
    await site.build('. --include lib/users.json')
    expect(site.list('dist/lib')).toEqual([...PUBLIC, 'users.json'])
    await site.build('.')
    expect(site.list('dist/lib')).toEqual(PUBLIC)
  })

  test('nor does dev serve it', async () => {
    const site = project(IMPORTING)
    const { url } = await site.dev('.')
    await fetch(url)
    const served = []
    for (const name of site.list('lib')) if ((await fetch(`${url}lib/${name}`)).ok) served.push(name)
    expect(served).toEqual(PUBLIC)
  })

  test.each(['---\nnote: SECRET\ntitle: Tea\n---\n', '+++\r\nnote = "SECRET"\r\ntitle = "Tea"\r\n+++\r\n'])(
    'an HTML page loses the front matter %j',
    async (matter) => {
      const source = matter + page('<x-a :title="title" />')
      const site = project({
        'components/x-a.jsx': 'export default ({ title }) => title',
        'site/index.html': source,
        'site/plain.html': matter + page(''),
      })
      await site.build()
      expect(site.contents('dist')).toEqual({ 'index.html': page('Tea'), 'plain.html': page('') })
      const chunks = ReadableStream.from([...source].map((char) => Buffer.from(char)))
      expect(await (await (await serve(site, chunks))()).text()).toBe(page('Tea'))
      expect((await site.cli('render site/index.html')).stdout).toBe(matter + page('Tea'))
    },
  )
})

describe('no wrong page with exit 0', () => {
  const COMPONENTS = {
    'components/x-counter.tsx': COUNTER,
    'components/x-block.jsx': 'export default () => <div />',
    'components/x-pay.tsx': 'export default ({ paid }: { paid: boolean }) => (paid ? "yes" : "no")',
    'components/x-photo.jsx': "export default () => <img src={new URL('./a.png', import.meta.url).href} />",
    'components/x-shadow.jsx': 'export default () => <p><template shadowrootmode="open" /></p>',
    'components/x-icon.jsx': 'export default () => <svg />',
    'components/header.jsx': 'export default (props) => <nav>{props.title}</nav>',
    'components/x-menu.jsx': 'export default () => <b><x-icon /></b>',
    'components/x-latin.jsx': 'export default () => <><meta charset="latin1" />é</>',
  }
  const built = async (body) => {
    const site = project({ ...COMPONENTS, 'site/index.html': `<!doctype html>\n${body}` })
    return { ...(await site.build()), isWritten: existsSync(site.path('dist/index.html')) }
  }

  test.each([
    ['<p>Text <x-block client:load /></p>', 9, 'block inside a paragraph'],
    ['<p><template shadowrootmode="open"><x-counter client:load /></template></p>', 36, 'shadowrootmode'],
    ['<x-shadow client:load />', 1, 'shadowrootmode'],
    ['<x-conter client:load></x-conter>', 1, 'Did you mean <x-counter>?'],
    ['<section client:visible></section>', 1, 'is not a component'],
    ['<x-pay paid="no" />', 8, 'Write paid or paid="false"'],
    ['<x-pay paid={false} />', 8, 'which is JSX'],
    ['<x-photo />', 1, 'a path of this machine'],
  ])('%s fails', async (body, column, problem) => {
    expect(await built(body)).toMatchObject({
      isWritten: false,
      failures: [{ file: 'site/index.html', line: 2, column, message: expect.stringContaining(problem) }],
    })
  })

  test('a meta with the wrong charset fails a build, and a server overrules it', async () => {
    expect((await built('<x-latin />')).failures).toMatchObject([
      { message: expect.stringContaining('says windows-1252') },
    ])
    const response = await (await serve(project(COMPONENTS), '<x-latin />'))()
    expect(response.headers.get('content-type')).toBe('text/html; charset=utf-8')
  })

  test.each([
    ['<x-icon>The article</x-icon>', 'takes no children'],
    ['<header><h1>Mine</h1></header>', 'replaces every <header>'],
    ['<x-menu client:load />', '<x-icon> in its output is not rendered'],
  ])('%s is a warning', async (body, problem) => {
    expect(await built(body)).toMatchObject({
      failures: [],
      warnings: [{ line: 2, message: expect.stringContaining(problem) }],
    })
  })

  const manyPages = (name, text) =>
    Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`site/${100 + at}.${name}`, text]))

  test('a slow build starts no worker', async () => {
    const site = project({
      'components/x-a.jsx':
        'let count = 0\nexport default () => { const end = Date.now() + 70; while (Date.now() < end); return ++count }',
      ...manyPages('html', '<x-a />'),
    })
    expect((await site.build()).workers).toBe(0)
    expect(Object.values(site.contents('dist')).map(Number)).toEqual(
      Array.from({ length: 40 }, (_, at) => at + 1),
    )
  })

  test('a worker runs the options file, and always gets the same pages', async () => {
    const site = project({
      'competent.config.js': `globalThis.locale = 'de'
        export default { data: { shout: (text) => text + '!' }, convert: { '.md': (text) => text } }`,
      'components/x-a.jsx': `import { useMeta } from 'competent/component'
        let count = 0
        export default () => useMeta().data.shout(globalThis.locale + ++count)`,
      ...manyPages('md', '<x-a />'),
    })
    const { stdout } = await site.cli('build --workers 1 --json', { env: process.env })
    expect(JSON.parse(stdout)).toMatchObject({ workers: 1, failures: [] })
    expect(Object.values(site.contents('dist'))).toEqual(
      Array.from({ length: 40 }, (_, at) => `de${(at >> 1) + 1}!`),
    )
  })

  test('a fragment and the page that fetches it have different ids', async () => {
    const site = project({
      'components/x-a.jsx':
        "import { useId } from 'preact/hooks'\nexport default () => <b><i id={useId()} /></b>",
      'site/index.html': page('<x-a client:load />'),
      'site/a.html': '<x-a client:load />',
      'site/b.html': '<x-a client:load />',
    })
    await site.build()
    const ids = ['index', 'a', 'b'].flatMap((name) => site.read(`dist/${name}.html`).match(/ id="[^"]*"/g))
    expect(new Set(ids).size).toBe(6)
  })

  test('reload sees a file that a package reads as the components load', async () => {
    const site = project({
      'node_modules/reader/index.js': "module.exports = (url) => require('fs').readFileSync(url, 'utf8')",
      'components/x-a.jsx':
        "import read from 'reader'\nconst text = read(new URL('./a.txt', import.meta.url))\nexport default () => text",
      'components/a.txt': 'old',
    })
    const pages = await createSite({ components: site.path('components') })
    onTestFinished(pages.close)
    site.write({ 'components/a.txt': 'new' })
    await pages.reload()
    expect((await pages.render('<x-a />', { path: 'a.html' })).html).toBe('new')
  })

  test("a TOML date with no zone is the same time in every visitor's zone", async () => {
    const site = project({
      'components/x-a.jsx': 'export default ({ d }) => <b>{d.getTime()}</b>',
      'site/index.html': `+++\nd = 2024-01-02T10:00:00\n+++\n${page('<x-a :d="d" client:load />')}`,
    })
    await site.build()
    const [, record, shown] = /data-island='(.*?)'>(\d+)/.exec(site.read('dist/index.html'))
    const script = `console.log(new Date(${JSON.stringify(JSON.parse(record).rich[1][1])}).getTime())`
    const inTokyo = await run(process.execPath, ['-e', script], { env: { TZ: 'Asia/Tokyo' } })
    expect([inTokyo.stdout.trim(), parse(JSON.stringify(JSON.parse(record).rich)).d.getTime()]).toEqual([
      shown,
      Number(shown),
    ])
  })

  test.each(['build', 'render site/index.html --out a.html'])(
    '%s names an emitted file that it cannot write',
    async (command) => {
      const site = project({
        ...STATIC,
        'components/x-a.jsx':
          "import { useMeta } from 'competent/component'\nexport default () => useMeta().emit('big.bin', new Uint8Array(2 ** 22))",
      })
      const limited = `trap '' XFSZ; ulimit -f 1024; exec "${process.execPath}" "${CLI}" ${command}`
      expect(await run('bash', ['-c', limited], { cwd: site.dir })).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/big-[\w-]{8}\.bin: This cannot be written: EFBIG/),
      })
    },
  )

  test('a range from the end that is longer than an asset gives all of it', async () => {
    const site = project({
      'components/x-a.jsx': "import './a.css'\nexport default () => <b />",
      'components/a.css': 'b{top:0}',
    })
    const get = await serve(site, page('<x-a />'))
    const [, url] = /href="(.*?)"/.exec(await (await get()).text())
    const response = await get(url, { headers: { range: 'bytes=-999999' } })
    expect([response.status, (await response.text()).trim()]).toEqual([206, 'b{top:0}'])
  })
})
