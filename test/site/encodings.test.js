import { expect, test } from 'vitest'
import { useBrowser } from '../support/browser.js'
import { project } from '../support/project.js'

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
    // The last of two spellings in an element is the one that is kept.
    const inside = label === 'gbk' ? Buffer.from('8080', 'hex') : bytes
    expect([label, written]).toEqual([label, pageIn(label, bytes, encodeURIComponent(text), inside, '.')])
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
