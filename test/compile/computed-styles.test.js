// Two oracles for the cascade, by what a browser computes: plain Vite, and our own `dev`.
import fc from 'fast-check'
import { Features } from 'lightningcss'
import { build as plainBuild } from 'vite'
import { expect, test } from 'vitest'
import { build } from '../../dist/build/index.js'
import { KEPT_FEATURES } from '../../src/compile/styles/lowering.js'
import { serveFolder, useBrowser } from '../support/browser.js'
import { page, project } from '../support/project.js'

const newPage = useBrowser()

async function computedAt(url) {
  const tab = await newPage()
  await tab.goto(url)
  return tab.$$eval('p', (all) =>
    all.map((node) => {
      const style = getComputedStyle(node)
      return Object.fromEntries([...style].map((name) => [name, style.getPropertyValue(name)]))
    }),
  )
}

/** Few enough that files repeat each other's rules, and their own. */
const rules = fc.array(
  fc.tuple(fc.constantFrom('top', 'left'), fc.nat(1)).map(([name, n]) => `p { ${name}: ${n}px }`),
  { minLength: 2, maxLength: 5 },
)
const component = fc.record({
  own: rules,
  private: rules,
  shared: fc.subarray([0, 1]),
  inScript: fc.boolean(),
})
const sites = fc.record({
  shared: fc.tuple(rules, rules),
  components: fc.array(component, { minLength: 2, maxLength: 3 }),
  type: fc.constantFrom('css', 'scss'),
  end: fc.constantFrom('\n', '\r\n'),
})

// Vite takes a file once if scripts import it. So there they do, and here stylesheets do too.
test.each(
  fc.sample(sites, {
    seed: Number(process.env.SEED ?? 31),
    numRuns: Number(process.env.RUNS ?? 14),
    unbiased: true,
  }),
)(
  'components with shared imports and repeated rules look as in Vite (%#)',
  async ({ shared, components, type, end }) => {
    const files = Object.fromEntries(shared.map((list, n) => [`components/s${n}.${type}`, list.join(end)]))
    const inOrder = []
    for (const [n, each] of components.entries()) {
      const used = (n === 0 ? [0, 1] : each.shared).map((index) => `s${index}`)
      const [byScript, bySheet] = each.inScript ? [used, [`p${n}`]] : [[], [...used, `p${n}`]]
      const imports = bySheet.map((name) => `@${type === 'css' ? 'import' : 'use'} './${name}.${type}';`)
      Object.assign(files, {
        [`components/x-${n}.jsx`]: `${[...byScript, `c${n}`].map((name) => `import './${name}.${type}'\n`).join('')}export default () => <p />`,
        [`components/c${n}.${type}`]: [
          type === 'css' ? '/* A note. */' : '// A note.',
          ...imports,
          ...each.own.slice(2),
        ].join(end),
        [`components/p${n}.${type}`]: each.private.slice(1).join(end),
        [`own${n}.css`]: each.own.slice(2).join(end),
      })
      inOrder.push(...[...used, `p${n}`].map((name) => `components/${name}.${type}`), `own${n}.css`)
    }
    const site = project({
      ...files,
      'site/index.html': page(components.map((_, n) => `<x-${n} />`).join('')),
      'main.js': inOrder.map((name) => `import './${name}'`).join('\n'),
      'index.html': page(
        `${'<p></p>'.repeat(components.length)}<script type="module" src="/main.js"></script>`,
      ),
    }).link('sass')
    const [input, out, folder] = ['site', 'ours', 'components'].map(site.path)
    expect(await build({ input, out, components: folder })).toMatchObject({ failures: [] })
    await plainBuild({ root: site.dir, configFile: false, logLevel: 'silent' })
    const [ours, theirs] = await Promise.all(
      [out, site.path('dist')].map(async (dir) => computedAt(await serveFolder(dir))),
    )
    expect(ours).toEqual(theirs)
  },
)

const TWINS = {
  'backdrop-filter': 'blur(2px)',
  'user-select': 'none',
  appearance: 'button',
  hyphens: 'auto',
  'text-size-adjust': '80%',
  'mask-size': '3px',
  'box-decoration-break': 'clone',
  'background-clip': 'text',
  'print-color-adjust': 'exact',
  transform: 'scale(2)',
  filter: 'blur(1px)',
  'clip-path': 'inset(1px)',
}
const CURRENT = [
  '& { color: light-dark(red, blue); --a: light-dark(red, blue); background: var(--a) }',
  '&:dir(rtl) { top: 1px }',
  '& { margin-inline-start: 3px; inset-inline: 1px 2px; border-start-start-radius: 4px; text-align: start }',
  '&:not(.a, #b) { top: 2px } &.c { top: 3px }',
  '&:is(#a, .c) { top: 4px } &.c.c { top: 5px }',
  '&:lang(fr) { top: 6px }',
  'div { & > & { top: 7px } } @media (100px < width <= 800px) { & { left: 1px } }',
  '& { width: clamp(1px, 50%, 300px); text-decoration: underline 10%; font-family: system-ui }',
  '& { color: oklch(0.5 0.1 20); background: linear-gradient(red 0 50%, color(display-p3 0 1 0) 50% 100%) }',
  ...Object.entries(TWINS).map(([name, value]) => `& { ${name}: ${value}; -webkit-${name}: ${value} }`),
]

test('current CSS looks after a build as it did under dev', async () => {
  const site = project({
    'components/x-a.jsx': "import './a.css'\nexport default () => null",
    'components/a.css': CURRENT.map((css, n) => css.replaceAll('&', `.p${n}`)).join('\n'),
    'site/index.html': page(
      `<x-a /><div dir="rtl" lang="fr" style="color-scheme: dark">${CURRENT.map((_, n) => `<p class="c p${n}"></p>`).join('')}</div>`,
    ),
  })
  await site.build()
  const [built, live] = [
    await computedAt(await serveFolder(site.path('dist'))),
    await computedAt((await site.dev()).url),
  ]
  const differences = built.flatMap((style, n) =>
    Object.keys(live[n])
      .filter((name) => !name.startsWith('--') && style[name] !== live[n][name])
      .map((name) => `${CURRENT[n]}: ${name} is ${style[name]}, not ${live[n][name]}`),
  )
  expect(differences).toEqual([])
})

test("the features that are kept have Lightning CSS's flags", () => {
  expect(Features).toMatchObject(KEPT_FEATURES)
})
