import fc from 'fast-check'
import { expect, onTestFinished, test, vi } from 'vitest'
import { createMiddleware } from '../../dist/server/index.js'
import { Charset } from '../../src/shared/charset/charset.js'
import * as generated from '../fuzz/encodings.js'
import { useBrowser } from '../support/browser.js'
import { project } from '../support/project.js'
import { ask, listen } from '../support/servers.js'

const newPage = useBrowser()

const CASES = [
  ['shift_jis', 'eee0'],
  ['shift_jis', 'f0408790'],
  ['euc-jp', 'a1c1ada1'],
  ['euc-jp', '8fb0a1'],
  ['gb2312', '81308436'],
  ['gbk', 'a2e380'],
  ['big5', '88628740a2cc'],
  ['euc-kr', '8141'],
  ['iso-2022-jp', '1b244224221b2842'],
  ['x-mac-cyrillic', '80ff'],
  ['windows-1252', '818d'],
  ['iso-8859-8-i', 'e0'],
]
const pageIn = (label, ...parts) =>
  Buffer.concat([`<meta charset="${label}">`, ...parts].map((part) => Buffer.from(part)))
const components = {
  'components/x-a.js': 'export default ({ t, children }) => [encodeURIComponent(t), children]',
}

test('legacy text is read as a browser reads it, and its bytes stay', async () => {
  const files = CASES.map(([label, hex], n) => {
    const bytes = Buffer.from(hex, 'hex')
    return [`site/${n}.html`, pageIn(label, bytes, '<x-a t="', bytes, '">', bytes, '</x-a>.')]
  })
  const site = project({ ...components, ...Object.fromEntries(files) })
  expect((await site.build()).failures).toEqual([])
  const tab = await newPage()
  for (const [n, [label, hex]] of CASES.entries()) {
    const bytes = Buffer.from(hex, 'hex')
    const seen = await tab.evaluate(
      ([name, list]) => new TextDecoder(name).decode(Uint8Array.from(list)),
      [label, [...bytes]],
    )
    // Chromium's TextDecoder garbles the pairs of Big5, so this one is from the Encoding Standard.
    const text = label === 'big5' ? '\u00CA\u0304\u43F0\u5341' : seen
    const written = site.read(`dist/${n}.html`, null)
    const [start, end] = [pageIn(label, bytes, encodeURIComponent(text)), Buffer.from('.')]
    expect([label, written.subarray(0, start.length), written.subarray(-1)]).toEqual([label, start, end])
    // Inside an element, a character gets the standard's spelling, or a reference if the standard writes none.
    const inside = generated.decode(written.subarray(start.length, -1), label)
    expect([label, inside.replace(/&#(\d+);/g, (_, point) => String.fromCodePoint(point))]).toEqual([
      label,
      text,
    ])
  }
})

test('two spellings of one character each stay where they are', async () => {
  const [nec, ibm] = ['eee0', 'fbfc'].map((hex) => Buffer.from(hex, 'hex'))
  const site = project({
    ...components,
    'site/a.html': pageIn('shift_jis', nec, ibm, '\r\n<x-a t="', ibm, '"/>', ibm, nec),
  })
  await site.build()
  expect(site.read('dist/a.html', null)).toEqual(pageIn('shift_jis', nec, ibm, '\r\n%E9%AB%99', ibm, nec))
})

const { decode, encode, has, renderer } = generated

test('a stream in any encoding, cut anywhere, gives what decoding, rendering and encoding do', async () => {
  const property = fc.asyncProperty(generated.input, generated.check)
  await expect(fc.assert(property, { seed: 19, numRuns: 500 })).resolves.toBe()
})

test('so do a build and the middleware', async () => {
  const pages = fc
    .sample(generated.input, { seed: 19, numRuns: 300 })
    .filter(({ parts }) => !parts.join().includes('never'))
    .map((input, n) => ({
      ...input,
      bytes: generated.pageOf(input),
      name: `${n}.${input.format === 'html' ? 'html' : 'md'}`,
    }))
    // A Markdown file that is valid UTF-8 is read as that, whatever its `meta` says.
    .filter(({ bytes, format }) => format === 'html' || `${bytes}`.includes('\uFFFD'))
  const site = project({
    ...Object.fromEntries(pages.map(({ name, bytes }) => [`site/${name}`, bytes])),
    ...Object.fromEntries(
      ['x-a', 'x-b'].map((key) => [
        `components/${key}.js`,
        `import { h } from 'preact'\nexport default (${generated.components})(h)['${key}']`,
      ]),
    ),
  })
  await site.build()
  const middleware = await createMiddleware({ components: site.path('components') })
  onTestFinished(middleware.close)
  const origin = await listen((request, response) =>
    middleware.node(request, response, () => {
      response.setHeader('content-type', 'text/html')
      for (const byte of site.read(`site${request.url}`, null)) response.write(Uint8Array.of(byte))
      response.end()
    }),
  )
  let compared = 0
  for (const { name, bytes, encoding, format } of pages) {
    const rendered = await renderer.render(decode(bytes, encoding), { format }).catch(() => undefined)
    if (!rendered) continue
    const expected = encode(rendered.html, encoding).toString('latin1')
    expect([name, site.read(`dist/${name}`, 'latin1')]).toEqual([name, expected])
    if (format === 'html') expect((await ask(origin, `/${name}`)).bytes.toString('latin1')).toBe(expected)
    compared++
  }
  expect(compared).toBeGreaterThan(100)
})

test.each([...generated.MULTI_BYTE, 'windows-1252', 'koi8-r'])(
  '%s is written as the standard says',
  (encoding) => {
    const lacks = (point) => (point >= 0xd800 && point < 0xe000) || point === 0xfffd
    // Every seventh character, and those that Big5 has twice.
    const points = [...Array(9400).keys()]
      .map((n) => 128 + 7 * n)
      .concat(0x20ac, 0x2550, 0x255e, 0x2561, 0x256a, 0x5341, 0x5345)
    const text = String.fromCodePoint(
      ...points.filter((point) => !lacks(point) && has(String.fromCodePoint(point), encoding)),
    )
    const charset = new Charset(encoding)
    charset.read('', true)
    expect(charset.encode(text)).toBe(encode(text, encoding).toString('latin1'))
  },
)

test('a key that is not ASCII is found, and a column counts characters', async () => {
  const site = project({
    'components/x-größe.js': "export default () => 'ü'",
    'site/a.html': Buffer.from('<meta charset=latin1>\xe4<x-gr\xf6\xdfe/>', 'latin1'),
  })
  await site.build()
  expect(site.read('dist/a.html', 'latin1')).toBe('<meta charset=latin1>\xe4\xfc')
  const other = project({ ...components, 'site/a.html': 'é語🙂<x-a t="é">à<x-à></x-à><x-a t={1} /></x-a>' })
  expect(
    (await other.build()).warnings.map(({ message }) => message.split('\n')[0].split('.html')[1]),
  ).toEqual([
    ':1:17: <x-à> is not a component. Did you mean <x-a>?',
    expect.stringMatching(/^:1:(28|33): <x-a> /),
  ])
})

test('an element in an encoding that nothing declares fails, and bytes outside elements pass', async () => {
  const source = Buffer.from('<!doctype html><x-layout>Caf\xe9</x-layout>', 'latin1')
  const site = project({
    'components/x-layout.jsx':
      'export default ({ children }) => <html><meta charset="utf-8" />{children}</html>',
    'site/legacy.html': source,
    'site/marked.html': Buffer.from('\uFEFF<!doctype html><x-layout>Café</x-layout>', 'utf16le'),
    'site/modern.html': '<!doctype html><x-layout>Café</x-layout>',
  })
  const message = expect.stringMatching(
    /legacy.html:1:16: The page is read as utf-8, but .* Save it as UTF-8/,
  )
  expect((await site.build()).failures).toMatchObject([{ message }])
  const pages = await createMiddleware({ components: site.path('components') })
  const ask = (body, type) =>
    pages.fetch(
      new Request('http://localhost/'),
      () => new Response(body, { headers: { 'content-type': type } }),
    )
  const latin1 = async (response) => Buffer.from(await response.arrayBuffer()).toString('latin1')
  vi.spyOn(console, 'error').mockImplementation(() => {})
  expect(await latin1(await ask(source, 'text/html; charset=windows-1252'))).toContain('Café')
  expect((await ask(source, 'text/html')).status).toBe(500)
  expect(await latin1(await ask(Buffer.from('Café<x-layout />', 'latin1'), 'text/html'))).toMatch(
    /^Café<html>/,
  )
  await pages.close()
})

const wide = (text, width) =>
  Buffer.from([...text].flatMap((char) => [char.charCodeAt(0), ...Array(width - 1).fill(0)]))

test.each([
  ['UTF-16 with no byte order mark', wide('<p><x-a t="a"/></p>', 2)],
  ['UTF-32', Buffer.concat([Buffer.from('fffe0000', 'hex'), wide('<p><x-a t="a"/></p>', 4)])],
])('a page in %s fails, since no tag can be seen in it', async (_, bytes) => {
  const { failures } = await project({ ...components, 'site/a.html': bytes }).build()
  expect(failures).toMatchObject([{ message: expect.stringContaining('Save it as UTF-8.') }])
})

test.each(['le', 'be'])('a file in UTF-16%s with CRLF is written as that', async (order) => {
  const saved = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')[order === 'be' ? 'swap16' : 'subarray']()
  const site = project({ ...components, 'site/a.md': saved('語\r\n<x-a t="a">é</x-a>') })
  await site.build()
  expect(site.read('dist/a.md', null)).toEqual(saved('語\r\naé'))
})
