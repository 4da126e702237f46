import { existsSync } from 'node:fs'
import { expect, test } from 'vitest'
import { project } from '../support/project.js'

const components = {
  'components/Counter.jsx': 'export default ({ start = 0 }) => <b>{start}</b>',
  'components/x-note.tsx': `export default ({ children }: { kind?: 'tip' | 'warning'; title: string; children?: unknown }) => <aside>{children}</aside>`,
  'components/x-any.jsx': 'export default ({ size = 1, children, ...rest }) => <i {...rest}>{children}</i>',
  'components/x-code.jsx': 'export default ({ children }) => <pre>{children}</pre>',
  'components/x-tabs.jsx':
    "export default Object.assign(({ tabs, children }) => [tabs.map((tab) => tab.children), children], { collect: { tabs: 'x-tab' } })",
}

const WARNED = [
  [
    '<Counter start="three"/>',
    '1:10: <Counter> has start="three", which does not fit its type. Write a number, such as start="3".',
  ],
  [
    '<Counter start={3} />',
    '1:10: <Counter> has start={3}, which is JSX and not HTML. Write bind:start="3" for JSON, or start="…" for text.',
  ],
  ['<Counter strat="3"/>', '1:10: <Counter> has no prop strat. Did you mean start?'],
  [
    '<x-note title kind="tpi"/>',
    '1:15: <x-note> has kind="tpi", which does not fit its type. Write kind="tip" or kind="warning".',
  ],
  ['<x-note/>', '1:1: <x-note> needs the prop title. Write title="…".'],
  [
    '<p>&lt;x-any :size=“3” /&gt;</p>',
    '1:4: <x-any> has been escaped, and shows as text. Write bind:size for :size,',
  ],
  [
    '<p>&lt;Counter start={3} /&gt;</p>',
    '1:4: <Counter> has been escaped, and shows as text. Write its values in quotes',
  ],
  ['<x-any/></x-any>', '1:9: </x-any> has no start tag.'],
  ['<x-missing client:id></x-missing>', '1:1: <x-missing> has client:id, but is not a component.'],
  [
    '<x-any><div><b slot="a"></b></div></x-any>',
    '1:13: <b> has slot="a", but is not a direct child of <x-any>',
  ],
  ['<x-tabs><div><x-tab></x-tab></div></x-tabs>', '1:14: <x-tab> is not a direct child of <x-tabs>'],
  ['<x-tabs><x-tba></x-tba></x-tabs>', '1:9: <x-tba> is not a component. Did you mean <x-tab>?'],
  [
    '<x-any>\n\n- a\n- b\n\n</x-any>',
    '1:1: <x-any> holds Markdown that was not converted. For kramdown (Jekyll), write markdown="block"',
  ],
  ['<x-any><ul><li>a</x-any></li></ul>', '1:1: <x-any> ends inside a <ul> that starts in it.'],
]
const SILENT = [
  '<x-note><b slot="title">a</b></x-note>',
  '<x-any sizes="1" data-a="{b}"/>',
  '<code>&lt;x-any :a&gt;</code><!-- &lt;x-any> </x-any> <i client:load> --><i title="&lt;x-any>">Vec&lt;Counter /&gt; &lt;Counter&gt; client:load</i>',
  '<x-any><my-element><b slot="a"></b></my-element></x-any>',
  '<p><x-note title client:load/></p><p>text <Counter client:load/></p>',
  '<x-code>\n\n- a\n- b\n\n</x-code><x-any>\n\none\n\n<pre>\n\n# a</pre></x-any>',
]

test('each mistake gets one warning that says what to write, and nothing else gets any', async () => {
  const pages = [...WARNED.map(([source]) => source), ...SILENT]
  const site = project({
    ...components,
    ...Object.fromEntries(pages.map((source, n) => [`site/${n + 10}.html`, source])),
  })
  const { code, stdout } = await site.cli('check --json')
  expect([code, JSON.parse(stdout).failures]).toEqual([1, []])
  expect(JSON.parse(stdout).warnings.map(({ message }) => message)).toEqual(
    WARNED.map(([, message], n) => expect.stringContaining(`site/${n + 10}.html:${message}`)),
  )
})

test('check writes nothing, and it and --strict exit 1 on a warning', async () => {
  const site = project({ ...components, 'site/a.html': '<Counter client:load/>', 'site/b.txt': '' })
  const before = site.contents('.')
  expect(await site.cli('check')).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Checked 1 page/) })
  expect(site.contents('.')).toEqual(before)
  site.write({ 'site/a.html': WARNED[0][0] })
  const codes = []
  for (const args of ['check', 'build', 'build --strict']) codes.push((await site.cli(args)).code)
  expect(codes).toEqual([1, 0, 1])
})

test('a trigger with a value that it does not take is a warning, and a slot reaches its declared prop', async () => {
  const site = project({
    'components/x-a.tsx': `import type { ComponentChildren } from 'preact'
      export default ({ sideNote }: { sideNote?: ComponentChildren }) => <p>{sideNote}</p>`,
    'site/a.html':
      '<x-a client:idle="500" client:load="x"><i slot="side-note">a</i></x-a>\n<x-a client:idle="soon"/>',
  })
  expect((await site.build()).warnings.map(({ message }) => message.split('\n')[0])).toEqual([
    'site/a.html:1:24: <x-a> has client:load="x". It takes no value.',
    'site/a.html:2:6: <x-a> has client:idle="soon". It takes milliseconds, such as "500".',
  ])
  expect(site.read('dist/a.html')).toMatch(
    /"idle":"500".*"slots":\["sideNote"\].*'><i slot="side-note">a<\/i><\/p>/,
  )
})

test('a setting of the option vite that is overruled gets a hint', async () => {
  const site = project({
    'competent.config.js':
      "export default { vite: { base: '/a/', build: { outDir: 'b', sourcemap: true } } }",
    'components/x-a.js': 'export default () => 1',
    'site/index.html': '',
  })
  expect((await site.build()).hints.map(({ message }) => message)).toEqual([
    '.: The option vite.base has no effect. Use the option base.',
    '.: The option vite.build.outDir has no effect. Use the option out.',
  ])
})

test('render --out writes whole or not at all, --check compares, and --strict counts warnings', async () => {
  const site = project({
    'components/x-a.tsx': 'export default ({ n = 1 }) => n + 1',
    'a.md': '<x-a n="2" />',
  })
  const render = async (flags) => [
    (await site.cli(`render a.md ${flags}`)).code,
    existsSync(site.path('b/a.md')) && site.read('b/a.md'),
  ]
  expect(await render('--out b/a.md --check')).toEqual([1, false])
  expect(await render('--out b/a.md')).toEqual([0, '3'])
  expect(await render('--out b/a.md --check --strict')).toEqual([0, '3'])
  for (const flags of ['--check', '--out ./a.md', '--out b']) expect(await render(flags)).toEqual([2, '3'])
  site.write({ 'a.md': '<x-a>' })
  expect(await render('--out b/a.md')).toEqual([1, '3'])
  site.write({ 'a.md': '<x-a n="two" />' })
  expect(await render('--out b/a.md --check')).toEqual([1, '3'])
  expect(await render('--out b/a.md --strict')).toEqual([1, 'two1'])
  expect(site.list('b')).toEqual(['a.md'])
})

test('a build that fails on warnings says so, and counts the scripts that components import as files', async () => {
  const site = project({
    'components/x-a.jsx':
      "import url from './_a.js?url&no-inline'\nexport default () => <script src={url} />",
    'components/_a.js': 'alert(1)\n'.repeat(100),
    'site/a.html': '<x-a /></x-a>',
  })
  expect((await site.cli('build --strict')).stdout).toMatch(
    /^Failed: 1 warning, under --strict\..* 0\.9 KB of JavaScript/,
  )
})
