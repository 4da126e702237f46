import fc from 'fast-check'
import postcss from 'postcss'
import { build as plainBuild } from 'vite'
import { expect, test } from 'vitest'
import { build } from '../../dist/build/index.js'
import { page, project } from '../support/project.js'

/** Each function gives rules that no other gives, since a minifier merges equal rules within a file. */
const RULES = [
  (n) => `.a${n} { -webkit-text-size-adjust: 100%; text-size-adjust: 100%; z-index: ${n} }`,
  (n) => `.a${n} { user-select: none; backdrop-filter: blur(${n}px); mask: none; appearance: none }`,
  (n) => `.a${n} { inset: ${n}px; & > b:is(.x, .y) { color: oklch(0.5 0.1 ${n}) } }`,
  (n) => `@media (width >= ${n}px) { .a${n} { color: color-mix(in srgb, red ${n}%, #00f8) } }`,
  (n) => `@layer l${n} { .a${n}::after { content: "→ \\"${n}\\" ~1~ | </style>" } }`,
  (n) => `@keyframes k${n} { to { top: ${n}px } } .a${n} { animation: k${n} 1s }`,
  (n) => `.a${n} { --image: url(./large.png); z-index: ${n} }`,
  ...[
    './small.svg',
    'large.png',
    './large.png?v=1#a/b',
    './small.svg#part',
    './small.svg?no-inline',
    './large.png?inline',
    '"./with space é.png"',
    '../lib/other.png',
    '@lib/other.png',
    'paint/dot.png',
    '/public.png',
    '/missing.png',
    'https://example.com/a.png',
    '//example.com/a.png',
    'data:image/gif;base64,R0lGOD+/=',
    '#filter',
  ].map((url) => (n) => `.a${n} { background: url(${url}) ${n}px 0 }`),
  (n) => `.a${n} { background: image-set("./large.png" 1x, url(../lib/other.png) ${n + 1}x) }`,
  (n) => `@font-face { font-family: f${n}; src: url(./large.png?#iefix) format("woff2") }`,
]

/** The kinds of stylesheet. Each gives a file extension, and for some rules the file's text and any further files. */
const FORMS = [
  (rules) => ['css', rules],
  (rules) => ['css', `\uFEFF@charset "utf-8";\r\n${rules}`],
  (rules, n) => ['css', `@import url(https://example.com/${n}.css);\n${rules}`],
  (rules, n) => [
    'css',
    `@import './i${n}.css';\n.own${n} { top: ${n}px }`,
    { [`components/i${n}.css`]: rules },
  ],
  (rules, n) => [
    'css',
    `@import './i${n}.css' layer(i${n}) (min-width: ${n}px);`,
    { [`components/i${n}.css`]: rules },
  ],
  (rules, n) => [
    'css',
    `@import '@lib/i${n}.css';\n${rules}`,
    { [`lib/i${n}.css`]: `.i${n} { background: url(other.png) 0 ${n}px }` },
  ],
  (rules, n) => [
    'css',
    `@import 'paint/i${n}.css';\n${rules}`,
    { [`node_modules/paint/i${n}.css`]: `.i${n} { background: url(dot.png) 0 ${n}px }` },
  ],
  (rules, n) => [
    'module.css',
    `.m${n} { composes: c from './c${n}.module.css'; top: ${n}px }\n:global(.g${n}) { left: ${n}px }\n${rules}`,
    { [`components/c${n}.module.css`]: `.c { order: ${n} }` },
  ],
  (rules, n) => [
    'scss',
    `@use '../lib/p${n}' as p;\n.s${n} { &-b { top: p.$a * 2 } }\n${rules}`,
    { [`lib/_p${n}.scss`]: `$a: ${n}px;\n.p${n} { background: url(other.png) 1px ${n}px }` },
  ],
]

const OPTIONS = [
  {},
  { build: { cssTarget: 'safari12' } },
  { build: { target: 'es2018' } },
  { build: { target: ['chrome130', 'firefox130'] } },
  { build: { cssMinify: false } },
  { build: { minify: false } },
  { build: { assetsInlineLimit: 0 } },
  { css: { lightningcss: { unusedSymbols: ['a11'] } } },
  {
    css: {
      postcss: {
        plugins: [
          { postcssPlugin: 'up', Declaration: { top: (node) => void node.assign({ prop: 'bottom' }) } },
        ],
      },
    },
  },
]

const large = (text) => text.padEnd(5000)
const FILES = {
  'package.json': '{}',
  'components/small.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
  'components/large.png': large('large'),
  'components/with space é.png': large('space'),
  'lib/other.png': large('other'),
  'node_modules/paint/package.json': '{}',
  'node_modules/paint/dot.png': large('dot'),
  'site/public.png': 'public',
  'site/index.html': page('<x-a />'),
}

/** The rules of these stylesheets, with each URL made whole, and an asset's replaced by its content. */
function rulesIn(site, out, sheets, base) {
  const root = new URL(base, 'http://site.test/app/').href
  const rules = sheets.flatMap((name) => {
    const css = site
      .read(`${out}/${name}`)
      .replace(/(?<=url\(|image-set\()(["']?)(?!url\(|["']?data:|#)([^"')]+)\1/g, (_, __, url) => {
        const { href, pathname, search, hash } = new URL(url, root + name)
        const file = decodeURI(pathname).slice(new URL(root).pathname.length)
        const isAsset = href.startsWith(`${root}assets/`)
        return `${url.startsWith('.') ? 'relative' : 'absolute'}-${isAsset ? site.read(`${out}/${file}`).trim() + search + hash : href}`
      })
    return postcss
      .parse(css)
      .nodes.filter(({ type, name }) => type !== 'comment' && name !== 'charset')
      .map(String)
  })
  // Vite moves an import to the top of its one file, and we to the top of the file that has it.
  return [
    rules.filter((rule) => rule.startsWith('@import')),
    rules.filter((rule) => !rule.startsWith('@import')),
  ]
}

/** What our build and plain Vite each make of a component that imports these stylesheets. */
async function both(sheets, more, options = {}, base = '/') {
  const imports = Object.keys(sheets).map((name, index) =>
    name.includes('.module.')
      ? `import * as m${index} from './${name}'\nglobalThis.m = m${index}`
      : `import './${name}'`,
  )
  const site = project({
    ...FILES,
    ...more,
    ...Object.fromEntries(Object.entries(sheets).map(([name, css]) => [`components/${name}`, css])),
    'components/x-a.js': `${imports.join('\n')}\nexport default () => 'a'`,
  }).link('sass')
  const css = { ...options.css, modules: { generateScopedName: '[name]_[local]' } }
  const vite = { ...options, css, resolve: { alias: { '@lib': site.path('lib') } } }
  const [input, out, components] = ['site', 'ours', 'components'].map(site.path)
  const result = await build({ input, out, components, base, assets: 'assets', vite })
  const links = () => site.read('ours/index.html').match(/assets\/[^"]+\.css/g)
  const ours = result.failures.length > 0 ? result.failures : rulesIn(site, 'ours', links(), base)
  const theirs = await plainBuild({
    ...vite,
    root: site.dir,
    base,
    publicDir: 'site',
    configFile: false,
    logLevel: 'silent',
    build: { ...vite.build, outDir: 'theirs', rolldownOptions: { input: site.path('components/x-a.js') } },
  }).then(
    () =>
      rulesIn(
        site,
        'theirs',
        site.list('theirs').filter((name) => name.endsWith('.css')),
        base,
      ),
    (error) => error,
  )
  return { ours, theirs, warnings: result.warnings }
}

const sheet = fc.tuple(
  fc.nat(FORMS.length - 1),
  fc.array(fc.nat(RULES.length - 1), { minLength: 2, maxLength: 6 }),
)
const cases = fc.tuple(
  fc.array(sheet, { minLength: 1, maxLength: 3 }),
  fc.nat(OPTIONS.length - 1),
  fc.constantFrom('/', '/docs/', './', 'https://cdn.test/a/'),
)

test.each(
  fc.sample(cases, {
    seed: Number(process.env.SEED ?? 18),
    numRuns: Number(process.env.RUNS ?? 30),
    unbiased: true,
  }),
)(
  'the stylesheets %j with options %i and base %s come out as Vite makes them',
  async (list, options, base) => {
    const made = list.map(([form, rules], index) => {
      const n = 10 * (index + 1)
      return FORMS[form](rules.map((rule, at) => RULES[rule](n + at + 1)).join('\n'), n)
    })
    const sheets = Object.fromEntries(made.map(([ending, css], index) => [`s${index}.${ending}`, css]))
    const { ours, theirs } = await both(
      sheets,
      Object.assign({}, ...made.map(([, , files]) => files)),
      OPTIONS[options],
      base,
    )
    expect(theirs[1].length).toBeGreaterThan(0)
    expect(ours).toEqual(theirs)
  },
)

test.each([
  ['a.css', 'a { top: 0 }\n.c..d { top: 0 }', 'components/a.css:2:4'],
  ['a.css', "@import './b.css';", 'components/b.css:2:'],
  ['a.css', 'a {\n  *zoom: 1;\n}', 'components/a.css:2:'],
  ['a.css', '\n@media (min-width: ) { a { top: 0 } }', 'components/a.css:2:'],
  ['a.css', 'a { top: 0 }\nb { top: 0 } }\ni { top: 0 }', 'components/a.css:2:14'],
  ['a.css', "\n@import './gone.css';", 'components/a.css'],
  ['a.module.css', '\n.a { composes: b }', 'components/a.module.css'],
  ['a.scss', '\na { top: $gone }', 'components/a.scss:2:'],
])('%s with %j fails in both, and we give the place', async (name, css, place) => {
  const { ours, theirs } = await both({ [name]: css }, { 'components/b.css': '\np:: { top: 0 }' })
  expect([theirs, ours]).toMatchObject([
    expect.any(Error),
    [{ message: expect.stringMatching(new RegExp(`^\\S*${place}`)) }],
  ])
})

test("Vite's way out for old hacks works, and the minifier's warning has its place", async () => {
  const { ours, theirs, warnings } = await both(
    { 'a.css': 'a { top: 0 }\n.c..d { top: 1px }' },
    {},
    { css: { lightningcss: { errorRecovery: true } } },
  )
  expect(ours).toEqual(theirs)
  expect(warnings).toMatchObject([{ file: expect.stringContaining('a.css'), line: 2 }])
})

test('?inline and ?url give the same on the server as in the browser', async () => {
  const site = project({
    'components/a.css': '.a { user-select: none; color: #ff0000 }',
    'components/x-a.jsx':
      "import text from './a.css?inline'\nimport url from './a.css?url'\nexport default () => <a href={url}>{text}</a>",
    'site/index.html': '<x-a client:load />',
  })
  await site.build()
  const [, url, text] = /<a href="\/(.*?)".*?>(.*)<\/a>/s.exec(site.read('dist/index.html'))
  expect([text, site.read(`dist/${url}`).trim()]).toEqual(
    Array(2).fill('.a{-webkit-user-select:none;user-select:none;color:red}'),
  )
  expect(site.list('dist').filter((name) => name.endsWith('.css'))).toEqual([url])
})
