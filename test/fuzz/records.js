// Island records: any props must reach a real browser unchanged, and damaged markup must harm no other island.
import assert from 'node:assert/strict'
import { stringify } from 'devalue'
import { build } from 'esbuild'
import fc from 'fast-check'
import { h } from 'preact'
import { createRenderer, makeLoaderScript } from '../../dist/index.js'
import { launchChromium } from '../support/chromium.js'

const SOURCE = `import { h } from 'preact'
  import { stringify } from 'devalue'
  export const One = ({ children }) => h('p', null, children)
  export const Two = ({ children, f }) => [f, h('hr'), children]
  export const Last = ({ value }) => { window.done(stringify(value)) }`
const module = `data:text/javascript,${encodeURIComponent(SOURCE)}`
const resolver = {
  name: 'packages',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^(preact|devalue)$/, namespace: 'dataurl' }, ({ path, kind }) =>
      bundler.resolve(path, { kind, resolveDir: process.cwd() }),
    ),
}
const stdin = {
  contents: makeLoaderScript({ map: { [module]: [null, 'one', 'two', 'last'] } }),
  resolveDir: '.',
}
const { outputFiles } = await build({ stdin, plugins: [resolver], bundle: true, write: false })

const browser = await launchChromium()
let page
let uses = 0
let uncaught = []

async function freshPage() {
  await page?.close()
  page = await browser.newPage()
  page.on('pageerror', (error) => uncaught.push(error.message))
  await page.evaluate('console.error = () => {}')
  await page.addScriptTag({ content: outputFiles[0].text })
}

const renderer = createRenderer({
  one: ({ children }) => h('p', null, children),
  two: ({ children, f }) => [f, h('hr'), children],
  last: () => null,
})
const DAMAGED =
  '<two client:load a="1">a<one client:visible="1px" :d="d">b</one><i slot="f"></i></two><one client:media="all"><two client:idle/></one>'
const { html: good } = await renderer.render(DAMAGED, { data: { d: new Date(0) }, idPrefix: 'd' })
const damage = fc.constantFrom(
  '',
  '"',
  '{',
  '}',
  '[',
  'null',
  '0',
  '-->',
  '<p>',
  '</p>',
  '"on":null,',
  '"range":1,',
  '"slots":7,',
  '"rich":[[0]],',
  '"plain":1,',
  '"key":"constructor",',
)

export const batch = 50
export const input = fc.tuple(
  fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    stringUnit: 'binary',
    key: fc.string().filter((key) => key !== '__proto__'),
  }),
  fc.array(fc.tuple(fc.nat(good.length), fc.nat(12), damage), { maxLength: 3 }),
)

export async function check([value, edits]) {
  if (uses++ % 500 === 0) await freshPage()
  const damaged = edits.reduce(
    (html, [at, length, text]) => html.slice(0, at) + text + html.slice(at + length),
    good,
  )
  const { html } = await renderer.render('<last client:load :value="value"/>', {
    data: { value: value ?? null },
  })
  const received = await page.evaluate(
    (parts) =>
      new Promise((resolve) => {
        window.done = resolve
        setTimeout(resolve, 5000, 'the sound island did not mount')
        document.body.replaceChildren(
          ...parts.map((innerHTML) => Object.assign(document.createElement('div'), { innerHTML })),
        )
      }),
    [damaged, html],
  )
  const errors = uncaught
  uncaught = []
  assert.deepEqual(errors, [])
  assert.equal(received, stringify(value ?? null))
}

export const piece = fc.constantFrom(
  '<one client:load>',
  '</one>',
  '<two client:load/>',
  '<two client:load>a',
  '</two>',
  '<i slot="f">a</i>',
  '"\'&',
  '<one client:load :a="[1]"/>',
)
export const run = (text) => renderer.render(text, { onError() {} })
export const close = () => browser.close()
