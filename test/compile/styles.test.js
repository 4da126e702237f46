import { expect, test } from 'vitest'
import { divideStyles } from '../../src/compile/styles/cascade.js'
import { serveFolder, styleOf, useBrowser } from '../support/browser.js'
import { page, project } from '../support/project.js'

const newPage = useBrowser()
const [RED, GREEN, BLUE] = ['rgb(255, 0, 0)', 'rgb(0, 128, 0)', 'rgb(0, 0, 255)']
const component = (name, ...sheets) =>
  `${sheets.map((sheet) => `import './${sheet}'\n`).join('')}export default () => <p class="box ${name}">${name}</p>`

async function open(site) {
  expect(await site.build()).toMatchObject({ failures: [], warnings: [] })
  const tab = await newPage()
  await tab.goto(await serveFolder(site.path('dist')))
  return tab
}

test.each([
  ['an import in CSS', 'css', "@import './base.css';", 'base.css'],
  ['an import through another file', 'css', "@import './through.css';", 'base.css'],
  ['@use in Sass', 'scss', "// A note.\n@use './base';", '_base.scss'],
])('a base that two components share by %s takes effect once', async (_, type, line, base) => {
  const site = project({
    'components/x-a.jsx': component('a', `a.${type}`),
    'components/x-b.jsx': component('b', `b.${type}`),
    'components/x-c.jsx': component('c', base),
    [`components/a.${type}`]: `${line}\n.a { color: green }`,
    [`components/b.${type}`]: `${line}\n.b { top: 1px }`,
    [`components/${base}`]: '.box { color: red } .box::after { content: "→" }',
    'components/through.css': "@import './base.css'; i { top: 0 }",
    'site/index.html': page('<x-c/><x-b client:load/><x-a/>'),
  }).link('sass')
  const tab = await open(site)
  await styleOf(tab, '.a', 'color').toBe(GREEN)
  await styleOf(tab, '.b', 'color').toBe(RED)
  expect(await tab.$eval('.b', (node) => getComputedStyle(node, '::after').content)).toBe('"→"')
})

test('and so does one that CSS modules compose', async () => {
  const composing = (name) =>
    `import styles from './${name}.module.css'\nexport default () => <p id="${name}" class={styles.own} />`
  const tab = await open(
    project({
      'components/x-a.jsx': composing('a'),
      'components/x-b.jsx': composing('b'),
      'components/a.module.css': ".own { composes: box from './base.module.css'; color: green }",
      'components/b.module.css': ".own { composes: box from './base.module.css' }",
      'components/base.module.css': '.box { color: red }',
      'site/index.html': page('<x-a/><x-b/>'),
    }),
  )
  await styleOf(tab, '#a', 'color').toBe(GREEN)
  await styleOf(tab, '#b', 'color').toBe(RED)
})

test.each([
  ['what a later one imports first goes first', [['base'], ['reset', 'base']], 'reset base'],
  [
    'the first of two orders holds',
    [
      ['base', 'reset'],
      ['reset', 'base'],
    ],
    'base reset',
  ],
  ['an own rule that repeats an imported one counts again', [['theme', 'again']], 'base theme base'],
])('%s', (_, uses, order) => {
  const written = (...texts) => texts.map((text) => ({ text, file: text }))
  const sheets = new Map([
    ['base', { imported: [], own: written('base') }],
    ['reset', { imported: [], own: written('reset') }],
    ['theme', { imported: written('base'), own: written('theme') }],
    ['again', { imported: [], own: written('base') }],
  ])
  expect(
    divideStyles(sheets, uses)
      .map(({ css }) => css)
      .join(' ')
      .replace(/\s+/g, ' ')
      .trim(),
  ).toBe(order)
})

const tailwind = {
  '.gitignore': 'site',
  '.git/HEAD': '',
  'components/x-a.jsx': 'import \'./a.css\'\nexport default () => <p class="own pt-[3px]" />',
  'components/a.css': '@import "tailwindcss";\n.own { @apply mt-[2px] }',
  'site/index.html': page('<x-a client:load/><h1 class="pb-[4px]"></h1>'),
}

test.each([
  [
    'its Vite plugin',
    'competent.config.ts',
    "import tailwindcss from '@tailwindcss/vite'\nexport default { vite: { plugins: [tailwindcss()] } }",
  ],
  ['PostCSS', 'postcss.config.mjs', "export default { plugins: { '@tailwindcss/postcss': {} } }"],
])('Tailwind styles components and pages through %s, the same in each build', async (_, name, config) => {
  const site = project({ ...tailwind, [name]: config }).link(
    'tailwindcss',
    '@tailwindcss/vite',
    '@tailwindcss/postcss',
  )
  const tab = await open(site)
  await styleOf(tab, 'p', 'marginTop').toBe('2px')
  await styleOf(tab, 'p', 'paddingTop').toBe('3px')
  await styleOf(tab, 'h1', 'paddingBottom').toBe('4px')
  await site.build('--out second')
  expect(site.contents('second')).toEqual(site.contents('dist'))

  await tab.goto((await site.dev()).url)
  site.write({ 'site/index.html': page('<x-a/><h1 class="pb-[5px]"></h1>') })
  await styleOf(tab, 'h1', 'paddingBottom').toBe('5px')
})

test.each([
  [tailwind, 'components/a.css: This uses Tailwind, which has not run'],
  [{ ...tailwind, 'components/a.css': 'p { background: url(gone.png) }' }, 'gone.png'],
])('styles that would be missing get a warning (%#)', async (files, message) => {
  expect((await project(files).link('tailwindcss').build()).warnings).toMatchObject([
    { message: expect.stringContaining(message) },
  ])
})

test('CSS that a package imports in the browser alone is linked', async () => {
  const tab = await open(
    project({
      'node_modules/paint/package.json': '{ "type": "module" }',
      'node_modules/paint/index.js': "import './paint.css'",
      'node_modules/paint/paint.css': 'p { color: blue }',
      'components/x-a.jsx': "import 'paint'\nexport default () => <p />",
      'site/index.html': page('<x-a client:only/>'),
    }),
  )
  await styleOf(tab, 'p', 'color').toBe(BLUE)
})
