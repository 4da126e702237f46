import { createRequire } from 'node:module'
import competent, { code, createRenderer, makeComponentsScript } from 'competent'
import { describe, expect, test } from 'vitest'
import { components } from '../fixtures/components.jsx'
import { frames, useBrowser } from '../support/browser.js'
import { bundle, map, openSite, WITHOUT_MARKS } from '../support/site.js'

const { Replaceable } = createRequire(import.meta.url)('restream')
const newPage = useBrowser()
const FAR = '<div style="height:3000px"></div>'

async function byRule(source) {
  const exported = []
  const markExported = (key, id, props, children) => exported.push({ key, id, props, children })
  return {
    html: await Replaceable.replace(new Replaceable(competent(components, { markExported })), source),
    exported,
  }
}
const byRenderer = (source) =>
  createRenderer(components).render(source.replace(/<x-(count|life|loads)/g, '$& client:load'))

async function open({ html, exported }, options, siteOptions) {
  const page = await newPage()
  const files = await bundle(makeComponentsScript(exported, { map, ...options }))
  return { page, ...(await openSite(page, html, files, siteOptions)) }
}

describe.each([
  ['the rule', byRule],
  ['createRenderer', byRenderer],
])('instances from %s', (_, entryPoint) => {
  test.each([{}, { externalAssets: 'dist/browser', includeH: true }, { split: true }])(
    'mount in place with %j',
    async (options) => {
      const rendered = await entryPoint('<button>a</button><x-count start="2"/><button>z</button>')
      rendered.html += '</main><script>window.node = document.querySelector(".count")</script>'
      const site = await open(rendered, options)
      await site.mounted(1)
      await site.page.click('.count')
      await site.text('an=3z')
      expect(await site.read('node === document.getElementById("c1")')).toBe(true)
    },
  )

  test('get shared props, and code', async () => {
    const site = await open(await entryPoint('<x-count/>'), { props: { start: code('6 * 7') } })
    await site.text('n=42')
  })

  test('are patched where serverRender differs, and replaced where it was skipped', async () => {
    const site = await open(await entryPoint('<x-differs/><x-skips/>!'))
    await site.until(
      `${WITHOUT_MARKS}.replace(/ id="c."| title=""/g, "")`,
      '<p class="browser">browser</p><p>life</p>!',
    )
  })

  test('run load once, and one that fails stops no other', async () => {
    const site = await open(
      await entryPoint(
        ['fail', 'reject', 'promise', 'callback'].map((how) => `<x-loads how="${how}"/>`).join(''),
      ),
    )
    await site.text('serverserverpromisedcalled')
    expect(await site.read('[errors, log, document.querySelector("p:last-child").title]')).toEqual([
      ['x-loads: failed', 'x-loads: rejected'],
      Array(4).fill('load p'),
      'called',
    ])
  })

  test.each([
    ['x-skips', 'didMount', 'willUnmount'],
    ['x-plain', 'render', 'unrender'],
  ])('with io, <%s> is unrendered out of view and comes back', async (key, comes, goes) => {
    const site = await open(await entryPoint(`${FAR}<${key}>wait</${key}>`), {
      io: { threshold: 10, rootMargin: '0 0 76px 0' },
    })
    await frames(site.page)
    const expected = []
    expect(await site.read('log')).toEqual(expected)
    for (const entry of [comes, goes, comes]) {
      await site.read(`scrollTo(0, ${entry === comes ? 3000 : 0})`)
      expected.push(entry)
      await site.until('log', expected)
      await frames(site.page)
    }
    await site.mounted(1)
  })

  test('with io but no IntersectionObserver, all mount at once', async () => {
    const site = await open(
      await entryPoint(`${FAR}<x-differs/>`),
      { io: true },
      { before: 'delete window.IntersectionObserver' },
    )
    await site.mounted(1)
  })

  test('a plain component works with preact: false', async () => {
    const site = await open(await entryPoint('<x-plain n="1">k</x-plain>'), { preact: false })
    await site.text('plain 1 [k] in main')
  })

  test('a missing element is warned of, and stops no other', async () => {
    const rendered = await entryPoint('<x-count/>')
    rendered.exported.unshift({ key: 'x-count', id: 'gone', props: {}, children: [''] })
    const site = await open(rendered)
    await site.mounted(1)
    expect(await site.read('warnings')).toEqual([
      expect.stringContaining('<x-count> cannot mount, because the page has no element with the id "gone"'),
    ])
  })
})

test('with io, a component with nothing to unrender is mounted once', async () => {
  const site = await open(await byRule(`${FAR}<x-count/>`), { io: true })
  await site.read('scrollTo(0, 3000)')
  await site.mounted(1)
  await site.page.click('.count')
  for (const top of [0, 3000]) {
    await site.read(`scrollTo(0, ${top})`)
    await frames(site.page)
  }
  await site.text('n=1')
  await site.mounted(1)
})

test('a damaged island record stops no listed instance', async () => {
  const rendered = await byRule('<x-count/>')
  const site = await open({ ...rendered, html: `<p island data-island="{"></p>${rendered.html}` })
  await site.until('[mounts, errors.length]', [['x-count'], 1])
})

test("the rule's several roots are not doubled", async () => {
  const site = await open(await byRule('<x-roots/><i>3</i>'))
  await site.mounted(1)
  await site.text('12\n3')
})

test("createRenderer's slots, nesting and triggers work from a list too", async () => {
  const site = await open(
    await createRenderer(components).render(
      '<x-fold client:interaction>a<x-count client:load/></x-fold><x-text client:idle/>',
    ),
  )
  await site.page.click('.fold')
  await site.page.click('.count')
  await site.text('an=1text')
  expect(await site.read('warnings')).toEqual([])
})

test('any string arrives equal with the script inline in the page', async () => {
  const text = '</ScRiPt><!--<script>\u2028\\\n`'
  const source = makeComponentsScript([{ key: 'x-props', id: 'a', props: { text } }], {
    map: { '/stdin.js': ['x-props'] },
    preact: '/stdin.js',
  })
  const files = await bundle("export * from 'preact'\nexport { default } from 'component:x-props'")
  const site = await openSite(await newPage(), '<p id="a"></p>', files, {
    script: `<script type="module">${source}</script>`,
  })
  await site.until('window.received?.text', text)
})

test('the functions of __competent-lib.js can be used by hand', async () => {
  const files = await bundle(`
    import * as preact from 'preact'
    import Count from 'component:x-count'
    import Plain from 'component:x-plain'
    import { init, makeIo, PreactProxy, startPlain } from './dist/browser/__competent-lib.js'
    const a = init('a', 'x-count')
    new PreactProxy(a.el, a.parent, Count, preact).render({ start: 1 })
    const { el, parent } = init('b', 'x-plain')
    const meta = { key: 'x-plain', id: 'b' }
    el.render = Object.assign(() => startPlain(meta, Plain, meta.instance, el, parent, { n: 2 }, ['k']), { meta })
    makeIo().observe(el)`)
  const site = await openSite(await newPage(), '<button id="a"></button><p id="b"></p>', files)
  await site.text('n=1plain 2 [k] in main')
})
