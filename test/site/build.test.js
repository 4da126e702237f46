import { rmSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { serveFolder, textOf, useBrowser } from '../support/browser.js'
import { COUNTER, page, project } from '../support/project.js'

const newPage = useBrowser()
const counter = { 'components/x-counter.tsx': COUNTER }

test('renders pages, copies the rest, and gives a page with no island no JavaScript', async () => {
  const site = project({
    'components/x-a.jsx': 'export default () => <i />',
    'site/index.html': '<x-a/><x-a/>',
    'site/docs/a.HTM': '<x-a/>',
    'site/b.md': '<x-a/> `<x-a/>`',
    'site/c.txt': '<x-a/>',
    'site/.nojekyll': '',
  })
  expect(await site.build()).toMatchObject({ pages: 3, copied: 2, instances: 4, islands: 0, failures: [] })
  expect(site.contents('dist')).toEqual({
    'index.html': '<i></i><i></i>',
    'docs/a.HTM': '<i></i>',
    'b.md': '<i></i> `<x-a/>`',
    'c.txt': '<x-a/>',
    '.nojekyll': '',
  })
})

describe('islands', () => {
  test('get one script, with preloads only for those that wake at once, and only they are bundled', async () => {
    const site = project({
      ...counter,
      'components/x-static.jsx': "export default () => 'server secret'",
      'site/eager.html': page('<x-counter client:load/><x-counter client:load/><x-static/>'),
      'site/lazy.html': '<!doctype html><x-counter client:visible/>',
      'site/note.md': '---\na: 1\n---\n<x-counter client:idle/>\n',
    })
    await site.build()
    const script = '<script type="module" src="/_competent/[^"]+"></script>'
    expect(site.read('dist/eager.html')).toMatch(
      new RegExp(`</title>${script}(<link rel="modulepreload" href="[^"]+">)+</head>`),
    )
    expect(site.read('dist/lazy.html')).toMatch(new RegExp(`^<!doctype html>${script}(?!<link)`))
    expect(site.read('dist/note.md')).toMatch(new RegExp(`^---\na: 1\n---\n<button.*\n\n${script}\n$`))
    expect(Object.values(site.contents('dist/_competent')).join()).not.toContain('secret')

    const tab = await newPage()
    const requested = []
    tab.on('request', (request) => requested.push(new URL(request.url()).pathname))
    await tab.goto(`${await serveFolder(site.path('dist'))}/eager.html`)
    await tab.click('button')
    await expect.poll(() => textOf(tab, 'button')).toBe('n=1')
    expect(
      requested.filter((path) => path.endsWith('.js') && !site.read('dist/eager.html').includes(path)),
    ).toEqual([])
  })

  test.each([
    ['', '/'],
    ['--base /docs', '/docs/'],
    ['--base ./', '/anywhere/'],
  ])('work in a subfolder with %j, with their CSS', async (flags, base) => {
    const site = project({
      'components/x-a.jsx': `import { readFileSync } from 'node:fs'
        import { Component } from 'preact'
        import styles from './a/look.module.css'
        import './plain.css'
        export default class extends Component {
          serverRender() { return <p class={styles.box}>{typeof readFileSync}</p> }
          render() { return <p class={styles.box}>browser</p> }
        }`,
      'components/a/look.module.css':
        '.box { composes: base from "../b/look.module.css"; color: rgb(1, 2, 3) }',
      'components/b/look.module.css': '.base { margin-top: 7px } .box { color: red }',
      'components/plain.css': 'p { padding-top: 5px; background: url(dot.svg), url(/missing.png) }',
      'components/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
      'components/x-b.js':
        "exports.__esModule = true\nexports.default = () => require('preact/hooks').useState('b')[0]",
      'components/x-c.jsx': 'const { title } = document\nexport default () => <i>{title}</i>',
      'site/a/b/index.html': page('<x-a client:load/><x-b client:load/><x-c client:only/>'),
      'site/other.html': page('<x-b/>'),
    })
    expect((await site.build(flags)).failures).toEqual([])
    expect(site.read('dist/other.html')).toBe(page('b'))
    const tab = await newPage()
    await tab.goto(`${await serveFolder(site.path('dist'), base)}${base}a/b/`)
    await expect.poll(() => textOf(tab, 'body')).toBe('browserbt')
    const seen = await tab.evaluate(() => {
      const node = document.querySelector('p')
      const { color, marginTop, paddingTop } = getComputedStyle(node)
      return { name: node.className, style: [color, marginTop, paddingTop] }
    })
    expect(seen.style).toEqual(['rgb(1, 2, 3)', '7px', '5px'])
    expect(site.read('dist/a/b/index.html')).toContain(`class="${seen.name}"`)
  })
})

test('the options file gives data, and Head reaches a page with no head', async () => {
  const site = project({
    'competent.config.ts':
      "const name: string = 'n'\nexport default { input: 'pages', data: { name, shout: (text) => text + '!' } }",
    'components/x-a.jsx':
      "import { Head, useMeta } from 'competent/component'\nexport default ({ n }) => <Head><title>{useMeta().data.shout(n)}</title></Head>",
    'pages/a.html': '<!doctype html><title>old</title><meta charset=utf-8><p><x-a :n="name"/>',
  })
  await site.build('--workers 1')
  expect(site.read('dist/a.html')).toBe('<!doctype html><meta charset=utf-8><title>n!</title><p>')
})

describe('large sites', () => {
  const large = (count) => ({
    ...counter,
    'components/x-self.jsx':
      "import { useMeta } from 'competent/component'\nexport default () => { useMeta().export(); return <p /> }",
    'components/x-outer.jsx': 'export default () => <x-self />',
    'components/x-static.jsx': "import './a.css'\nexport default async () => <p />",
    'components/a.css': 'p { color: red }',
    'site/outer.html': page('<x-outer/>'),
    'site/counter.html': page('<x-counter client:load/>'),
    ...Object.fromEntries(
      Array.from({ length: count }, (_, n) => [`site/${n % 7}/${n}.html`, page(`${n}<x-static/>`)]),
    ),
  })

  test('workers give the same output', async () => {
    const site = project({
      ...large(100),
      // The main thread waits here until a worker has rendered a page.
      'components/x-static.jsx': `import { existsSync, writeFileSync } from 'node:fs'
        import { isMainThread } from 'node:worker_threads'
        export default async () => {
          if (!isMainThread) writeFileSync('worked', '')
          while (!existsSync('worked')) await new Promise(setImmediate)
          return <p />
        }`,
    })
    expect(await site.build('--workers 2')).toMatchObject({ workers: 2, pages: 102, failures: [] })
    expect(await site.build('--out single')).toMatchObject({ workers: 0 })
    expect(site.contents('dist')).toEqual(site.contents('single'))
  })

  test('--incremental skips just what has not changed', async () => {
    const site = project(large(3))
    const skipped = async () => {
      const result = await site.build('--incremental')
      await site.build('--out whole')
      expect(site.contents('dist')).toEqual(site.contents('whole'))
      return result.skipped
    }
    expect([await skipped(), await skipped()]).toEqual([0, 5])
    site.write({ 'site/0/0.html': 'changed' })
    rmSync(site.path('dist/1/1.html'))
    expect(await skipped()).toBe(3)
    // The bundle changes, and with it the other page that has an island.
    site.write({ 'site/outer.html': 'no island' })
    expect(await skipped()).toBe(3)
    site.write({ 'components/a.css': 'p { color: blue }' })
    expect(await skipped()).toBe(0)
    expect((await site.build()).skipped).toBe(0)
  })
})
