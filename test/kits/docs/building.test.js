// What `competent/docs` makes of Markdown as people write it.
import { rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { shows, styleOf, useBrowser } from '../../support/browser.js'
import { docsProject } from '../../support/docs-starter.js'

const newPage = useBrowser()
const mainOf = (html) => /<main.*?>(.*)<footer/s.exec(html)[1]
async function built(files) {
  const site = await docsProject(files)
  expect(await site.build()).toMatchObject({ failures: [], warnings: [], hints: [] })
  return site
}

test('it builds as it comes, and publishes nothing else of the project', async () => {
  const site = await built({ 'src/a.js': '', 'NOTES.md': '', '.env': '', 'invoice.pdf': '' })
  expect(site.list('_site').filter((name) => !name.startsWith('_competent/'))).toEqual([
    '404.html',
    '_search.json',
    'docs/writing.html',
    'index.html',
  ])
  expect(site.read('.github/workflows/pages.yml')).toMatch(
    /configure-pages@v6.*build --strict --base.*artifact@v5.*deploy-pages@v5/s,
  )
})

test("a title is the parser's first heading, as text", async () => {
  const pages = {
    fence: ['```sh\n# comment\n```\n\n# Real', 'Real'],
    underlined: ['Under\nlined\n=====', 'Under lined'],
    html: ['<h1 align="center">In <i>HTML</i></h1>', 'In HTML'],
    badge: ['# Tea `&` [![CI](https://a.example/b.svg)](https://a.example)', 'Tea &amp;'],
    front: ['---\ntitle: 2024\nlayout: home\n---\nText', '2024'],
    banner: ['<h1>Kettle</h1>\n\n## Routes', 'Routes'],
    version: ['---\ntitle: 1.10\n---\nText', '1.10'],
    'no-heading': ['Text', 'No heading'],
  }
  const site = await built({
    'package.json': '\uFEFF{ "name": "kettle" }',
    ...Object.fromEntries(Object.entries(pages).map(([name, [text]]) => [`docs/${name}.md`, text])),
  })
  for (const [name, [, title]] of Object.entries(pages)) {
    const html = site.read(`_site/docs/${name}.html`)
    expect([/<title>(.*?)<\/title>/.exec(html)[1], html.match(/<h1/g).length]).toEqual([
      `${title} | kettle`,
      1,
    ])
  }
})

test('what GitHub renders is rendered, and so are callouts', async () => {
  const cases = [
    [
      '> [!WARNING]\n> Hot\n> > quoted\n>\n> last',
      /class="callout warning"><b>Warning<\/b>\s*<p>Hot<\/p>\s*<blockquote>.*<\/blockquote>\s*<p>last<\/p>\s*<\/div>/s,
    ],
    ['::: tip "Own" & 1 < 2\nText\n:::', /class="callout tip"><b>&quot;Own&quot; &amp; 1 &lt; 2<\/b>/],
    [':::tip[Use `a`]\nText\n:::', /class="callout tip"><b>Use <code>a<\/code><\/b>/],
    [':::danger\nText\n:::', /class="callout caution"><b>Danger</],
    [
      '::: code-group\n```sh [npm]\na\n```\n```js\nb\n```\n:::',
      /role="tab".*>npm<.*role="tab".*>js<.*role="tabpanel"/s,
    ],
    ['```html\n<doc-callout kind="tip">a</doc-callout>\n```', /&lt;.*doc-callout/],
    ['## Own {#mine}\n\n[a](#mine)', /<h2 id="mine">Own<a/],
    ['## :rocket: Getting started\n\n[a](#rocket-getting-started)', /🚀/],
    ['## A ![b](https://a.example/b.png) <kbd>C</kbd><br>D\n\n[a](#a--cd)', /id="a--cd"/],
    ['::: details\nText\n:::', /<details><summary>Details<\/summary><p>Text<\/p>\s*<\/details>/],
    [
      '- [x] done\n- [ ] open',
      /<li><input type="checkbox"[^>]* checked> done<\/li>\s*<li><input[^>]*"> open/,
    ],
    ['Note[^1]\n\n[^1]: Foot', /<a href="#fn1".*<li id="fn1"/s],
    [
      'https://a.example/b, www.a.example. README.md',
      /href="https:\/\/a\.example\/b".*href="http:\/\/www\.a\.example".*\. README\.md</,
    ],
    [':tada: :)', /🎉<\/span> :\)/],
    ['Text\n\n    <b>code</b>', /<span class="line">&lt;b&gt;code&lt;\/b&gt;\n/],
    ['| a |\n| -: |\n| b |', /<td align="right">b/],
    ['```js title="a.js" {2}\na\nb\n```', /<span>a\.js<\/span>.*class="line">a\n.*class="line marked">b\n/s],
    ['```constructor\na\n```', /class="line">a\n/],
  ]
  const site = await built(Object.fromEntries(cases.map(([text], at) => [`docs/${at}.md`, text])))
  for (const [at, [, expected]] of cases.entries())
    expect(mainOf(site.read(`_site/docs/${at}.html`))).toMatch(expected)
})

test('links lead where they do on GitHub, and media that a page uses is published', async () => {
  const links = {
    'api.md#Ünï': '../docs/api.html#%C3%BCn%C3%AF',
    'api.md/#Ünï': '../docs/api.html#%C3%BCn%C3%AF',
    api: '../docs/api.html',
    'api/': '../docs/api/',
    '/docs/api/README.md#old': '../docs/api/#old',
    '../README.md': '../',
    'a%20b.png': '../docs/a%20b.png',
    '../src/a.js#L1': 'https://github.com/o/r/blob/main/src/a.js#L1',
    '../../../issues': 'https://github.com/o/r/issues',
    '../img/logo.svg': expect.stringMatching(/^\/_competent\/logo-[\w-]+\.svg$/),
  }
  const site = await built({
    'package.json': '{ "repository": { "url": "git+https://user:TOKEN@github.com/o/r.git" } }',
    ...Object.fromEntries(
      ['docs/a b.png', 'img/logo.svg', 'img/unused.svg', 'src/a.js'].map((name) => [name, '']),
    ),
    'docs/api.md': '# Ünï',
    'docs/api/README.md': '<a name="old"></a>',
    'docs/links.md': Object.keys(links)
      .map((href) => `[a](${href}) <a href='${href}'>a</a>`)
      .join('\n'),
  })
  const html = site.read('_site/docs/links.html')
  expect(Array.from(mainOf(html).matchAll(/href=["'](.*?)["']/g), ([, href]) => href)).toEqual(
    Object.values(links).flatMap((url) => [url, url]),
  )
  expect(html).toContain('href="https://github.com/o/r/edit/main/docs/links.md">Edit')
  expect(site.list('_site').join()).not.toMatch(/unused|\/a\.js/)
})

test('a dead link and a bad prop fail the build with their lines, and an .mdx file is told', async () => {
  const site = await docsProject({
    'docs/a.md':
      '---\norder: 1\n---\n# A\n\n`[a](gone.md)`\n[a](gone.md)\n\n<p>\n<a href="writing.md#no">b</a></p>\n\n<doc-callout kind="tipp"></doc-callout>\n\n[a](gone.md)',
    'docs/b.mdx': '',
  })
  const { code, stderr } = await site.cli(
    JSON.parse(site.read('package.json')).scripts.build.replace('competent', ''),
  )
  expect([code, ...stderr.match(/^(?:warning|hint) .*/gm)]).toEqual([
    1,
    expect.stringMatching('^hint docs/b.mdx: This is copied, and is no page'),
    expect.stringMatching('^warning docs/a.md:7:1: There is no file at gone'),
    expect.stringMatching('^warning docs/a.md:10:1: docs/writing.md has no'),
    expect.stringMatching('^warning docs/a.md:14:1: There is no file at'),
    expect.stringMatching('^warning docs/a.md:12:14: <doc-callout> has kind'),
  ])
})

test('doc-include follows its file, and fails for lines that are not there', async () => {
  const site = await built({
    'a.txt': '1\r\n2\r\n3\r\n',
    'docs/a.md': '# A\n\n<doc-include src="../a.txt" lines="2-3" />',
  })
  const lines = () => site.read('_site/docs/a.html').match(/(?<=class="line">)[^<]*/g)
  await site.build('--incremental')
  expect(lines()).toEqual(['2\n', '3\n'])
  site.write({ 'a.txt': '1\nb\nc' })
  expect([(await site.build('--incremental')).skipped, lines()]).toEqual([3, ['b\n', 'c\n']])
  site.write({ 'a.txt': '1\n2' })
  expect((await site.build()).failures[0].message).toMatch(/^docs\/a\.md:3:1: .*has 2 lines/)
})

test('on a slow machine, code is highlighted the same', async () => {
  const site = await built({ 'slow.cjs': 'let now = 0; Date.now = () => (now += 1000)' })
  const fast = site.contents('_site')
  await site.cli('build', { env: { ...process.env, NODE_OPTIONS: '--require ./slow.cjs' } })
  expect([site.contents('_site'), fast['index.html']]).toEqual([
    fast,
    expect.stringContaining('class="comment"'),
  ])
})

test('under dev: search works, a save keeps the theme, an error shows, and a deleted page goes', async () => {
  const site = await built({ 'docs/gone.md': '---\ndraft: true\n---\n# Gone', 'components/_none.js': '' })
  const { url } = await site.dev()
  const tab = await newPage()
  await tab.goto(`${url}docs/writing.html`)
  await tab.click('text=Clicked 0')
  await tab.click('.theme')
  site.write({ 'docs/writing.md': '# Saved\n\nzebra' })
  await shows(tab, 'h1').toBe('Saved')
  await styleOf(tab, 'html', 'colorScheme').toBe('dark')
  await tab.fill('[type=search]', 'zebra')
  await shows(tab, '.results mark').toBe('zebra')

  await shows(tab, '.pages').toBe('My projectGoneSaved')
  rmSync(site.path('docs/gone.md'))
  await shows(tab, '.pages').toBe('My projectSaved')
  expect((await fetch(`${url}docs/gone.html`)).status).toBe(404)
  site.write({ 'components/doc-callout.tsx': 'export default (' })
  await tab.waitForSelector('text=doc-callout.tsx')
})

const configOf = (options) => ({
  'competent.config.mjs': `import { docs } from 'competent/docs'\nexport default docs(${options})`,
})
const sidebarIn = (html) =>
  /id="_pages".*?<\/nav>/s
    .exec(html)[0]
    .replace(/<ul>/g, '(')
    .replace(/<\/ul>/g, ')')
    .replace(/<\/li><li>/g, ',')
    .replace(/^.*?>|<.*?>/g, '')

test('a link to a file that is excluded gets a warning, and the file is not published', async () => {
  const site = await docsProject({
    ...configOf("{ exclude: ['docs/old', '**/*.png'] }"),
    'docs/old/a.txt': 'Secret',
    'docs/plan.png': 'Secret',
    'docs/a.md': '# A\n\n[Old](old/a.txt)\n\n![Plan](plan.png)',
  })
  expect((await site.build()).warnings.map(({ message }) => message.split('\n')[0])).toEqual([
    'docs/a.md:3:1: docs/old/a.txt is left out of the site by the option exclude.',
    'docs/a.md:5:1: docs/plan.png is left out of the site by the option exclude.',
  ])
  expect(JSON.stringify(site.contents('_site'))).not.toContain('Secret')
})

test('drafts, names that start with _, and what is excluded are neither published nor listed', async () => {
  const site = await built({
    ...configOf("{ exclude: 'docs/old' }"),
    ...Object.fromEntries(
      ['_partial.md', '_parts/a.md', 'old/a.md', 'old/a.txt'].map((name) => [`docs/${name}`, '# Secret']),
    ),
    'docs/draft.md': '---\ndraft: true\n---\n# Secret',
    'docs/api/index.md': '# API Reference',
  })
  expect(JSON.stringify(site.contents('_site'))).not.toContain('Secret')
  expect(sidebarIn(site.read('_site/index.html'))).toBe(
    '(My project,Write a page,API Reference(API Reference))',
  )
})

test('the options give a title, a sidebar, links, a sitemap and plugins, and a file replaces a component', async () => {
  const site = await built({
    ...configOf(`{ title: 'Tea', url: 'https://a.example/tea/', nav: [{ title: 'B', url: 'docs/b.md' }],
      sidebar: ['docs/b.md', { title: 'More', items: ['README.md', 'docs/api'] }],
      markdown: (markdown) => markdown.set({ breaks: true }) }`),
    'docs/b.md': '# B\n\n## C\n\na\nb',
    'docs/api/a.md': '# A',
    'components/doc-contents.jsx': 'export default () => <nav>mine</nav>',
  })
  const html = site.read('_site/docs/b.html')
  expect(sidebarIn(html)).toBe('B(B,More(My project,Api(A)))')
  for (const part of [
    '<title>B | Tea<',
    'canonical" href="https://a.example/tea/docs/b.html"',
    'a<br>',
    '<nav>mine<',
    'src="/tea/_competent/',
  ])
    expect(html).toContain(part)
  expect(site.read('_site/sitemap.xml').match(/(?<=<loc>https:..a.example)[^<]*/g)).toEqual([
    '/tea/',
    '/tea/docs/api/a.html',
    '/tea/docs/b.html',
    '/tea/docs/writing.html',
  ])

  site.write(configOf("{ sidebar: ['docs/c.md'] }"))
  expect((await site.build()).failures[0].message).toContain('sidebar lists docs/c.md, which is no page')
})

test("other tools' syntax gets a warning with its line", async () => {
  const site = await docsProject({
    'docs/a.md':
      "# A\n\n!!! note\n    Text\n\nimport Tabs from '@theme/Tabs'\n\nA\nB <Note /> <Own />\n\n::: odd\n:::\n\n`<Code />`",
    'components/Own.jsx': 'export default () => null',
  })
  expect(
    (await site.build()).warnings.map(
      ({ line, message }) => `${line} ${/MkDocs|MDX|<Note>|odd/.exec(message)}`,
    ),
  ).toEqual(['3 MkDocs', '6 MDX', '9 <Note>', '11 odd'])
})

test('with no README, docs/index.md is the home page, and a demo may have capitals', async () => {
  const site = await built({
    'docs/index.md':
      '# Start\n\n[a](writing.md) ![a](../a.svg)\n\n<doc-example name="ColorPicker" />\n\n<doc-include src="../a.svg" />',
    'a.svg': '<svg/>',
    'demos/ColorPicker.tsx': 'export default () => <output>red</output>',
  })
  const html = mainOf(site.read('_site/index.html'))
  expect([site.list('.').includes('README.md'), html]).toEqual([
    false,
    expect.stringMatching(/>Start<.*href=".\/docs\/writing.html".*>red<\/output>/s),
  ])
  expect(site.read(`_site${/<img src="(.*?)"/.exec(html)[1]}`)).toBe('<svg/>')
})
