// Random things happen to nested islands with slots. The steps run in the page, so that there can be many.
import { readFileSync } from 'node:fs'
import { makeLoaderScript } from 'competent'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { components } from '../fixtures/components.jsx'
import { useBrowser } from '../support/browser.js'
import { checkAsync } from '../support/generate.js'
import { render } from '../support/helpers.js'
import { play } from '../support/play.js'
import { bundle, map, openSite } from '../support/site.js'

const newPage = useBrowser()

const { island } = fc.letrec((tie) => ({
  inner: fc.option(tie('island'), { freq: 2, maxDepth: 2, depthIdentifier: 'islands' }),
  island: fc.record({
    shape: fc.constantFrom('root', 'range', 'mixed'),
    trigger: fc.constantFrom('load', 'interaction'),
    start: fc.nat(3),
    one: tie('inner'),
    two: tie('inner'),
  }),
}))
const step = fc.tuple(
  fc.constantFrom('wake', 'click', 'click', 'move', 'remove', 'put back', 'restore', 'clone', 'morph'),
  fc.nat(20),
)

function sourceOf({ shape, trigger, start, ...slots }, name, added) {
  const slot = (part) =>
    `<span slot="${part}" data-of="${name}"><!--note-->${slots[part] ? sourceOf(slots[part], `${name}-${part}`, added) : ''}</span>`
  return `<x-shifting name="${name}" shape="${shape}" :start="${start + added}" client:${trigger}>${slot('one')}${slot('two')}</x-shifting>`
}

test('whatever happens, each island counts once, shows its state and its slots, and cleans up once', async () => {
  const page = await newPage()
  const before = readFileSync('test/node_modules/idiomorph/dist/idiomorph.js', 'utf8')
  const site = await openSite(page, '', await bundle(makeLoaderScript({ map })), { before })
  await checkAsync(
    fc.tuple(
      fc.array(island, { minLength: 1, maxLength: 2 }),
      fc.array(step, { minLength: 4, maxLength: 8 }),
    ),
    async ([islands, steps]) => {
      const parts = await Promise.all(
        islands.map((each, index) =>
          Promise.all(
            [0, 5].map((added) =>
              render(components, sourceOf(each, `i${index}`, added), { idPrefix: `p${index}` }),
            ),
          ),
        ),
      )
      expect(await page.evaluate(play, { parts, steps })).toBe('fine')
    },
    Number(process.env.RUNS ?? 12),
    { endOnFailure: true },
  )
  expect(await site.read('errors')).toEqual([])
}, 600_000)

test.skipIf(process.env.FIREFOX_PATH)(
  'after 1,000 islands have come and gone, the heap holds none (Chromium alone can collect on demand)',
  async () => {
    const page = await newPage()
    const site = await openSite(page, '', await bundle(makeLoaderScript({ map })))
    const html = await render(
      components,
      '<x-fold open client:load><x-life client:load/></x-fold><x-pair client:visible client:media="print"/>',
    )
    await page.evaluate(async (markup) => {
      const main = document.querySelector('main')
      window.seen = []
      for (let cycle = 0; cycle < 100; cycle++) {
        main.innerHTML = markup.repeat(10)
        while (mounts.length < (cycle + 1) * 20) await new Promise(setTimeout.bind(window))
        seen.push(...[...main.querySelectorAll('*')].map((element) => new WeakRef(element)))
        main.innerHTML = ''
      }
    }, html)
    await site.until('log.filter((line) => line === "willUnmount").length', 1000)
    await expect
      .poll(() =>
        page.requestGC().then(() => site.read('seen.flatMap((each) => each.deref()?.localName ?? [])')),
      )
      .toEqual([])
  },
)
