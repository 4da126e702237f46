// An island is ordinary Preact: on generated components and actions, it does what plain hydrate does.
import { createRenderer, makeLoaderScript } from 'competent'
import fc from 'fast-check'
import { renderToString } from 'preact-render-to-string'
import { expect, test } from 'vitest'
import Generated from '../fixtures/generated.jsx'
import { useBrowser } from '../support/browser.js'
import { bundle, openSite } from '../support/site.js'

const newPage = useBrowser()
const LEAVES = 'text nothing stateful stateful signal field field checkbox themed html svg portal'.split(' ')
const HOLDERS = 'element custom list list reversed even odd provider suspense'.split(' ')

const { holder } = fc.letrec((tie) => ({
  part: fc.oneof({ maxDepth: 3 }, fc.record({ kind: fc.constantFrom(...LEAVES) }), tie('holder')),
  holder: fc.record({
    kind: fc.constantFrom(...HOLDERS),
    children: fc.array(tie('part'), { minLength: 1, maxLength: 3 }),
  }),
}))
const named = ({ kind, children }, name = 'n') => ({
  kind,
  name,
  children: children?.map((child, at) => named(child, name + at)) ?? [],
})
const action = fc.tuple(fc.constantFrom('update', 'update', 'resolve', 'click', 'focus', 'type'), fc.nat(20))

test('the DOM, the focus and the calls of handlers are the same', async () => {
  const map = { './test/fixtures/generated.jsx': ['x-generated'] }
  const script = `import '${Object.keys(map)[0]}'\n${makeLoaderScript({ map })}`
  const page = await newPage()
  const { read } = await openSite(page, '', await bundle(script))
  const renderer = createRenderer({ 'x-generated': Generated })
  const compare = async (shape, actions) => {
    const tree = named(shape)
    const { html: island } = await renderer.render('<x-generated side="island" :tree="tree" client:load/>', {
      data: { tree },
    })
    const plain = renderToString(<Generated tree={tree} side="plain" />)
    const [got, expected] = await page.evaluate((given) => window.compare(given), {
      tree,
      actions,
      island,
      plain,
    })
    // Preact 10 itself throws on some moves of a suspended part. After that, 10.28 renders nothing more.
    if (expected.errors.length > 0) await page.reload()
    fc.pre(expected.errors.length === 0)
    expect(got).toEqual(expected)
  }
  const { SEED = 21, RUNS = 120 } = process.env
  await fc.assert(fc.asyncProperty(holder, fc.array(action, { minLength: 3, maxLength: 8 }), compare), {
    seed: Number(SEED),
    numRuns: Number(RUNS),
    includeErrorInReport: true,
  })
  expect(await read('errors')).toEqual([])
}, 300_000)
