// The option `convert`, and a list as `input`.
import { rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { shows, useBrowser } from '../support/browser.js'
import { readDoc } from '../support/docs.js'
import { COUNTER, project } from '../support/project.js'

const newPage = useBrowser()

const converting = (body, more = '') =>
  `import MarkdownIt from 'markdown-it'
  import { readFileSync } from 'node:fs'
  const md = new MarkdownIt({ html: true })
  export default { ${more} convert: { '.md': async (text, page) => { ${body} } } }`
const RENDER = `return '<!doctype html><meta charset="utf-8">\\n\\n<main>' + md.render(text) + '</main>'`
const siteOf = (files, body = RENDER, more) =>
  project({
    'package.json': '{}',
    'components/x-counter.tsx': COUNTER,
    'competent.config.js': converting(body, more),
    ...files,
  }).link('markdown-it')
const placesIn = (list) => list.map(({ message }) => message.split(': ')[0])

test("the manual's example makes pages, whose names follow their sources", async () => {
  const names = [
    'README.md',
    'a/b.MD',
    'a/readme.md',
    'c/README.md',
    'c/index.md',
    'd/README.md',
    'd/index.html',
  ]
  const site = siteOf({
    ...readDoc('docs/command.md', 'Pages from Markdown').files,
    ...Object.fromEntries(names.map((name) => [`site/${name}`, `*${name}* <x-counter start="2" />`])),
  })
  expect(await site.build()).toMatchObject({ pages: 7, instances: 7, failures: [], warnings: [] })
  const sources = Object.entries(site.contents('dist')).map(([name, html]) => [
    name,
    /(?:em>|\*)([^<*]+)/.exec(html)[1],
  ])
  expect(Object.fromEntries(sources)).toEqual({
    'index.html': 'README.md',
    'a/b.html': 'a/b.MD',
    'a/index.html': 'a/readme.md',
    'c/README.html': 'c/README.md',
    'c/index.html': 'c/index.md',
    'd/README.html': 'd/README.md',
    'd/index.html': 'd/index.html',
  })
})

test.each([
  ['UTF-8 with a BOM and CRLF', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
])('a converter and a component get the same from %s', async (_, save) => {
  const site = siteOf(
    {
      'site/a b.md': save('---\ntitle: Café\n---\n# Thé\n'),
      'components/x-title.jsx':
        "import { useMeta } from 'competent/component'\nexport default () => useMeta().frontMatter.title",
    },
    `return '<meta charset="utf-8">' + JSON.stringify([text, page.filename, page.url, page.frontMatter]) + '<x-title />'`,
  )
  await site.build('--base /x/')
  expect(site.read('dist/a b.html')).toBe(
    '<meta charset="utf-8">["# Thé\\n","site/a b.md","/x/a%20b.html",{"title":"Café"}]Café',
  )
})

test("messages name the source, and the tag's line in it", async () => {
  const start = '---\na: 1\n---\n# Title\n\n```html\n<x-counter start="a" />\n```\n\n'
  const site = siteOf(
    {
      'site/a.md': `${start}Text é <x-counter start="a" />\n\n- <x-countr></x-countr>`,
      'site/b.md': `${start}<x-counter :start="{" />`,
      'site/c.md': '---\na: [\n---\n',
      'site/d.md': 'MADE',
      'site/e.md': `${start}WARN`,
    },
    `if (text.includes('WARN')) page.warn('Mind.', 7)
    text = text.replace('MADE', '<x-counter start="made" />')
    ${RENDER}`,
  )
  const { failures, warnings } = JSON.parse((await site.cli('check --json')).stdout)
  expect([placesIn(failures), placesIn(warnings)]).toEqual([
    ['site/b.md:10:1', 'site/c.md:3:1'],
    ['site/a.md:10:19', 'site/a.md:12:3', 'site/d.md', 'site/e.md:10:1'],
  ])
  expect(warnings[0].message).toContain('10 | Text é <x-counter')
})

test.each([
  [{ 'site/a.html': '' }, RENDER, /^site\/a\.md: This and site\/a\.html would both become a\.html/],
  [{}, 'null.a', /^site\/a\.md: convert failed: Cannot read/],
  [{}, '', /^site\/a\.md: convert must return HTML as a string, and gave undefined/],
])('%j with %j is a failure', async (files, body, message) => {
  const { failures } = await siteOf({ 'site/a.md': '', ...files }, body).build()
  expect(failures.map((each) => each.message)).toEqual([expect.stringMatching(message)])
})

test.each([
  ['{ convert: { md: String } }', '', 'a function for each extension'],
  ["{ convert: { '.md': String } }", '--in-place', 'cannot convert'],
  ["{ input: ['site', 'gone'] }", '', 'input lists gone'],
  ['{ input: [] }', '', 'a list of files and folders'],
])('%s %s is refused', async (options, flags, words) => {
  const site = siteOf({ 'site/a.md': '', 'competent.config.js': `export default ${options}` })
  expect(await site.cli(`build ${flags}`)).toMatchObject({ code: 2, stderr: expect.stringContaining(words) })
})

test('a list as input publishes its entries alone', async () => {
  const files = [
    'README.md',
    'docs/a.md',
    'docs/a.png',
    'docs/b.mdx',
    'docs/.vitepress/c',
    'NOTES.md',
    'src/a.js',
    'a/b/c.txt',
    'a/d.txt',
  ]
  const site = siteOf(
    Object.fromEntries(files.map((name) => [name, ''])),
    RENDER,
    "input: ['README.md', 'docs', 'a/b'],",
  )
  const { warnings, hints } = await site.build()
  expect([site.list('dist'), warnings, placesIn(hints)]).toEqual([
    ['a/b/c.txt', 'docs/a.html', 'docs/a.png', 'docs/b.mdx', 'index.html'],
    [],
    ['.', 'docs/b.mdx'],
  ])
})

const USES_ALL = `const word = readFileSync(page.dependOn('../word.txt'), 'utf8')
  const titles = page.filename.endsWith('README.md') ? page.pages.map((each) => each.frontMatter.title) : ''
  text += '\\n\\n<p id="word">' + word + titles + '</p><a href="' + page.emit('a.txt', word) + '"></a>'
  ${RENDER}`
const PAGES = {
  'word.txt': 'one ',
  'site/README.md': '---\ntitle: Home\n---\n',
  'site/a.md': '---\ntitle: A\n---\n<x-counter client:load />',
  'site/b.md': '---\ntitle: B\n---\n',
}

test('an incremental build and shards give what a fresh build gives', async () => {
  const site = siteOf(PAGES, USES_ALL, "base: './',")
  await site.build('--incremental')
  for (const [change, skipped] of [
    [() => {}, 3],
    [() => site.write({ 'site/b.md': '---\ntitle: C\n---\n' }), 1],
    [() => site.write({ 'word.txt': 'two ' }), 0],
    [() => rmSync(site.path('site/b.md')), 1],
    [() => site.write({ 'competent.config.js': converting(`text += '!'\n${USES_ALL}`, "base: './',") }), 0],
  ]) {
    change()
    expect(await site.build('--incremental')).toMatchObject({ skipped, failures: [] })
    await site.build('--out fresh')
    expect(site.contents('dist')).toEqual(site.contents('fresh'))
  }
  expect(site.read('dist/index.html')).toMatch(/two Home,A<\/p><a href="\.\/_competent\/a-[\w-]+\.txt">/)
  for (const index of [1, 2, 3]) await site.build(`--shard ${index}/3 --out part${index}`)
  const parts = [1, 2, 3].map((index) => site.contents(`part${index}`))
  expect(Object.assign({}, ...parts)).toEqual(site.contents('fresh'))
})

test('under dev, a tab follows its source, what that depends on, and the other pages', async () => {
  const site = siteOf(PAGES, USES_ALL)
  const { url } = await site.dev()
  const tab = await newPage()
  await tab.goto(url)
  for (const [files, text] of [
    [{}, 'one Home,A,B'],
    [{ 'word.txt': 'two ' }, 'two Home,A,B'],
    [{ 'site/README.md': '---\ntitle: Start\n---\n' }, 'two Start,A,B'],
    [{ 'site/c.md': '---\ntitle: C\n---\n' }, 'two Start,A,B,C'],
  ]) {
    site.write(files)
    await shows(tab, '#word').toBe(text)
  }
  expect(await tab.evaluate(async () => (await fetch(document.querySelector('a').href)).text())).toBe('two ')
  expect((await fetch(`${url}a.md`)).status).toBe(404)
  await tab.goto(`${url}a`)
  await tab.click('button')
  await shows(tab, 'button').toBe('n=1')
})
