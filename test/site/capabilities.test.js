// The oracle "each entry point gives one answer": every capability through every entry point, against `competent build`.
import { rmSync } from 'node:fs'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { ENTRY_POINTS } from '../support/entry-points.js'
import { COUNTER, page, project, temporaryFolder } from '../support/project.js'

const META = "import { Head, useMeta } from 'competent/component'\n"
const COMPONENTS = {
  'components/islands/x-counter.tsx': COUNTER,
  'components/x-styled.jsx': "import './a.css'\nexport default () => <p>styled</p>",
  'components/a.css': 'p { top: 1px }',
  'components/x-image.jsx': "import url from './a.svg'\nexport default () => <img src={url} />",
  'components/a.svg': `<svg>${' '.repeat(5000)}</svg>`,
  'components/x-title.jsx': `${META}export default () => <Head><title>Mine</title></Head>`,
  'components/x-url.jsx': `${META}export default () => useMeta().url`,
  'components/x-toc.jsx': `${META}export default Object.assign(() => useMeta().page.headings[0].text, { afterPage: true })`,
  'components/x-path.jsx': 'export default () => <p>{import.meta.filename}</p>',
  'components/x-env.jsx': 'export default () => import.meta.env.PUBLIC_WORD',
  'components/x-include.jsx': `${META}import { readFileSync } from 'node:fs'
    export default async () => { const { dependOn } = useMeta(); await null; return readFileSync(dependOn(import.meta.url.replace(/components.*/, 'word.txt')), 'utf8') }`,
  'components/x-beside.jsx': `${META}export default () => useMeta().dependOn('a.txt').split(/[\\\\/]/).slice(-2).join()`,
  'components/x-emit.jsx': `${META}import Link from './islands/x-link.jsx'
    export default () => <Link url={useMeta().emit('a/b c.txt', 'é')} client:idle />`,
  'components/islands/x-link.jsx': 'export default ({ url }) => <a href={url} />',
  'components/x-warn.jsx': `${META}export default () => useMeta().warn('Old.')`,
  'word.txt': 'included',
  'components/parts.jsx': 'export const MyPart = () => null',
  '.env': 'PUBLIC_WORD=tea',
}

const bodyOf = ({ html }) =>
  /<body>(.*)<\/body>/s.exec(html)[1].replace(/<script.*?<\/script>|,"by":"\w+"/g, '')
const said = ({ messages }) => messages
const NO_LINKS = { render: 'It prints the page alone.' }
const onServers = (why) => ({ 'the middleware': why, 'the middleware under dev': why })
const LIVE = 'A dev server links stylesheets, so that it can swap them.'

/** Each has a body, what is read of the result, and what a build gives. `but` has the entry points that lack it, each with why. */
const CAPABILITIES = {
  'typed props and data': ['<x-counter start="3" /><x-counter :start="n" />', bodyOf, /n=3.*n=7/],
  'an island': ['<x-counter client:idle></x-counter>', bodyOf, /data-island/],
  'its script': [
    '<x-counter client:idle></x-counter>',
    ({ html }) => /<script type="module"[^>]*loader/.test(html),
    /true/,
    NO_LINKS,
  ],
  'a stylesheet': [
    '<x-styled />',
    ({ html }) => html.match(/<link[^>]*stylesheet|<style data-competent/g).length,
    /1/,
    NO_LINKS,
  ],
  inlineStyles: [
    '<x-styled />',
    ({ html }) => /<style data-competent>(.*?)</.exec(html)?.[1],
    /top:1px/,
    { ...NO_LINKS, dev: LIVE, 'the middleware under dev': LIVE },
  ],
  "a meta's nonce": [
    '<meta property="csp-nonce" nonce="abc"><x-styled /><x-counter client:idle />',
    ({ html }) => html.match(/<(?:script|style|link)[^>]*>/g).every((tag) => tag.includes('nonce="abc"')),
    /true/,
    NO_LINKS,
  ],
  'an imported file': [
    '<x-image />',
    (result) => bodyOf(result).replace(/-[\w-]{8}\./, '.'),
    /_competent.a.svg/,
    { render: 'It writes no asset, and gives a data URL.' },
  ],
  Head: ['<x-title />', ({ html }) => html.match(/<title>.*?</g), /^<title>Mine<$/],
  url: ['<x-url />', bodyOf, /^\/\d+\.html$/, { render: 'Its page is in no site.' }],
  afterPage: ['<x-toc /><h2>Tea</h2>', bodyOf, /^Tea</],
  '.env': ['<x-env />', bodyOf, /^tea$/],
  dependOn: ['<x-include />', bodyOf, /^included$/],
  "a path from the page's source": [
    '<x-beside />',
    bodyOf,
    /^site,a.txt$/,
    onServers('A response has no source file.'),
  ],
  emit: [
    '<x-emit />',
    (result) => bodyOf(result).match(/_competent\/b-c-[\w-]{8}\.txt/g),
    /^(.+),\1$/,
    onServers('Nothing is written there, so it gives a data URL.'),
  ],
  warn: ['\n<x-warn />', said, /2:1: <x-warn>: Old/],
  'a mistyped key': ['\n<x-countr />', said, /2:1: .*Did you mean <x-counter>/],
  'a trigger on a native tag': ['\n <div client:soon></div>', said, /2:2: <div> has client:soon/],
  'an escaped tag': ['\n&lt;x-counter /&gt;', said, /has been escaped/],
  'an export that is not registered': ['\n<MyPart />', said, /exports MyPart/],
  'a stray end tag': ['\n<x-styled /></x-styled>', said, /2:13: .*no start tag/],
  'a bad prop': ['<x-styled />\n<x-counter start="a" />', said, /2:12: .*does not fit/],
  'a path of the machine': ['<x-path />', said, /path of this machine/],
  'a hint': ['\n<x-styled server:other />', said, /^hint .*passed as a prop/],
}
const ROWS = Object.entries(CAPABILITIES)
const PAGES = Object.fromEntries(ROWS.map(([, [body]], index) => [`${index}.html`, page(body)]))

const site = project(
  {
    ...COMPONENTS,
    ...Object.fromEntries(Object.entries(PAGES).map(([name, text]) => [`site/${name}`, text])),
  },
  temporaryFolder(),
).link('competent')
afterAll(() => rmSync(site.dir, { recursive: true }))

const OPTIONS = { data: { n: 7 }, inlineStyles: true }
let built
beforeAll(async () => {
  built = await ENTRY_POINTS.build.open(site, OPTIONS, PAGES)
})

describe.each(Object.entries(ENTRY_POINTS))('%s', (entryPoint, { open, givesNoWarnings, hasNoExit }) => {
  let results
  beforeAll(async () => {
    results = await open(site, OPTIONS, PAGES)
  })

  const cells = ROWS.map(([name, [, read, expected, but]], index) => ({
    name,
    read,
    expected,
    but,
    path: `${index}.html`,
  }))
  test.each(cells.filter(({ read, but }) => !(but?.[entryPoint] || (read === said && givesNoWarnings))))(
    '$name',
    ({ read, expected, path }) => {
      expect(`${read(built.pages[path])}`).toMatch(expected)
      expect(read(results.pages[path])).toEqual(read(built.pages[path]))
    },
  )

  if (!hasNoExit)
    test('strict', async () => {
      const strict = await open(site, { ...OPTIONS, strict: true }, PAGES)
      expect([results.code, strict.code]).toEqual([0, 1])
    })
})
