import { existsSync, rmSync, symlinkSync } from 'node:fs'
import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import { COUNTER, page, project } from '../support/project.js'

const components = {
  'components/x-a.jsx': 'export default ({ t, children }) => <b title={t}>{children}</b>',
  'components/x-bad.tsx': "type Unused = 1\nexport default function Bad() {\n  throw new Error('no')\n}",
  'components/x-counter.tsx': COUNTER,
}

test('all failures are listed with their place, and a stack points at the source', async () => {
  const site = project({
    ...components,
    'site/a.html': 'é <x-bad/>\n<x-a>',
    'site/b.md': '\n> <x-a client:x/>',
    'site/good.html': '<x-a/>',
  })
  const { code, stdout, stderr } = await site.cli('build')
  expect(code).toBe(1)
  expect(stdout).toMatch(/^2 files failed\. Built 1 page,/)
  expect(
    stderr.replace(/at .*(components\/x-bad.tsx:3):.*/, 'at $1').replace(/ Use one.*/, ''),
  ).toBe(`error site/a.html:1:3: <x-bad> failed: no
  1 | é <x-bad/>
    |   ^
    at components/x-bad.tsx:3

error site/a.html:2:1: <x-a> is never closed. Add </x-a>, or write <x-a />.
  2 | <x-a>
    | ^

error site/b.md:2:3: <x-a> has the unknown trigger client:x.
  2 | > <x-a client:x/>
    |   ^

`)
  expect(site.list('dist')).toEqual(['good.html'])
})

test.each([
  [{ 'components/x-b.tsx': '\nconst é = ;' }, /components\/x-b.tsx:2:11: .*\n {2}2 \| const é = ;/],
  [{ 'components/x-b.js': "export { default } from './gone'" }, /components\/x-b.js:1:25: .*\.\/gone/],
  [
    { 'components/XA.js': 'export default () => 1', 'components/b/x-a.js': 'export default () => 1' },
    '<x-a> is already the key of',
  ],
  [{ 'components/404.js': 'export default () => 1' }, '"404" cannot be a tag name'],
  [
    { 'components/x-a.jsx': 'window.a\nexport default () => 1' },
    /site\/a.html:1:1: <x-a> failed: .*window is not defined/,
  ],
  [
    {
      'components/x-a.jsx': 'export default () => new Promise(() => {})',
      'competent.config.ts': 'export default { timeout: 1 }',
    },
    'did not finish within 1 ms',
  ],
])('a fault in the components is located (%#)', async (files, message) => {
  const { code, stderr } = await project({ ...components, 'site/a.html': '<x-a/>', ...files }).cli('build')
  expect(code).toBe(1)
  expect(stderr).toMatch(message)
})

test('a page that fails keeps its last good output, and the assets that it needs', async () => {
  const site = project({ ...components, 'site/a.html': page('<x-counter client:load/>') })
  await site.build()
  const good = site.contents('dist')
  site.write({ 'site/a.html': '<x-bad/>' })
  expect((await site.build()).failures).toMatchObject([{ file: 'site/a.html', line: 1, column: 1 }])
  expect(site.contents('dist')).toEqual(good)
})

test('only files that a build wrote, and that are unchanged, are deleted', async () => {
  const site = project({
    ...components,
    'site/old/a.html': '<x-counter client:load/>',
    'site/b.txt': 'b',
    'dist/_competent/mine.js': 'mine',
  })
  await site.build()
  site.write({ 'dist/b.txt': 'edited' })
  for (const name of ['site/old', 'site/b.txt']) rmSync(site.path(name), { recursive: true })
  await site.build()
  expect(site.contents('dist')).toEqual({ '_competent/mine.js': 'mine', 'b.txt': 'edited' })
  expect(existsSync(site.path('dist/old'))).toBe(false)
})

test('an output folder and components inside the input are not read as pages', async () => {
  const site = project({ ...components, 'a.html': '<x-a/>', 'node_modules/a/b.js': '', '.git/HEAD': '' })
  await site.build('.')
  await site.build('.')
  expect(site.list('dist')).toEqual(['a.html'])
})

test('a link loop, a broken link and a failed write are each named, and stop nothing else', async () => {
  const site = project({
    ...components,
    'site/a/b.html': '',
    'site/blocked.html': '',
    'dist/blocked.html/mine': '',
  })
  symlinkSync('..', site.path('site/a/up'))
  symlinkSync('self.html', site.path('site/self.html'))
  symlinkSync('nowhere', site.path('site/gone.html'))
  expect((await site.build()).failures.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^dist\/blocked.html: This cannot be written: EISDIR/),
    'site/a/up: This link leads back to a folder that holds it.',
    expect.stringMatching(/^site\/gone.html: ENOENT/),
    expect.stringMatching(/^site\/self.html: ELOOP/),
  ])
  expect(site.list('dist')).toEqual(['a/b.html', 'blocked.html/mine'])
})

test('a tag one typo from a key gets a warning', async () => {
  const site = project({
    ...components,
    'site/a.md': '<x-conuter/> <x-counte></x-counte> <x-other/> <a> `<x-countr/>`',
  })
  const { code, stderr } = await site.cli('build')
  expect([code, stderr.match(/^warning.*/gm)]).toEqual([
    0,
    [
      'warning site/a.md:1:1: <x-conuter> is not a component. Did you mean <x-counter>?',
      'warning site/a.md:1:14: <x-counte> is not a component. Did you mean <x-counter>?',
    ],
  ])
})

test('an async island fails', async () => {
  const site = project({
    'components/x-a.js': 'export default async () => 1',
    'site/a.html': '<x-a client:load/>',
  })
  expect((await site.build()).failures).toMatchObject([
    { message: expect.stringContaining('<x-a> is an island, but is async') },
  ])
})

describe('encodings', () => {
  const euro = { 'components/x-a.jsx': "export default ({ t }) => t.length + t + '\\n€語'" }

  test('are read rightly and written back in kind', async () => {
    const cases = [
      ['utf-8', '', '\n', 'é', '€語'],
      ['utf-8', '\uFEFF', '\r\n', 'é', '€語'],
      ['utf-8', '', '\r', 'é', '€語'],
      ['utf-16le', '\uFEFF', '\r\n', 'é', '€語'],
      ['utf-16be', '\uFEFF', '\n', 'é', '€語'],
      ['windows-1252', '<meta charset="ISO-8859-1">', '\n', '“', '€&#35486;'],
      [
        'shift_jis',
        '<meta http-equiv="Content-Type" content="text/html; charset=Shift_JIS">',
        '\n',
        '表',
        '&#8364;語',
      ],
    ]
    const files = cases.map(([encoding, start, end, char], n) => [
      `site/${n}.html`,
      iconv.encode(`${start}${char}${end}<x-a t="${char}"/>`, encoding, { addBOM: false }),
    ])
    const site = project({ ...euro, ...Object.fromEntries(files) })
    await site.build()
    expect(
      cases.map(([encoding], n) =>
        iconv.decode(site.read(`dist/${n}.html`, null), encoding, { stripBOM: false }),
      ),
    ).toEqual(cases.map(([, start, end, char, written]) => `${start}${char}${end}1${char}${end}${written}`))
  })

  test("an island's script is written in the page's encoding too", async () => {
    const site = project({
      ...components,
      'site/a.html': Buffer.from(`\uFEFF${page('<x-counter client:idle/>')}`, 'utf16le'),
    })
    await site.build()
    expect(site.read('dist/a.html', 'utf16le')).toMatch(
      /^\uFEFF<!doctype html>.*<\/title><script type="module" src="[^"]+"><\/script><\/head>/,
    )
  })

  test('UTF-8 with a stray byte is not taken for Windows-1252', async () => {
    const site = project({
      ...euro,
      'site/a.html': Buffer.concat([Buffer.from('<x-a t="éé"/>'), Buffer.of(0xff)]),
    })
    expect((await site.build()).failures).toMatchObject([{ line: 1, column: 14 }])
  })

  test('bytes that cannot be written back are refused, unless there is nothing to render', async () => {
    const broken = (body) => Buffer.from(`<meta charset="utf-8">\r\na\xff\n${body}`, 'latin1')
    const site = project({
      ...euro,
      'site/a.html': broken('<x-a t=""/>'),
      'site/b.html': broken('<!-- <x-a/> -->'),
    })
    expect((await site.build()).failures).toMatchObject([
      {
        line: 2,
        column: 2,
        message: expect.stringContaining('is read as utf-8, but has bytes that are not'),
      },
    ])
    expect(site.read('dist/b.html', null)).toEqual(site.read('site/b.html', null))
  })
})
