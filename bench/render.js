// Both entry points beside their peers. Arguments are real HTML files to try as well.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { h } from 'preact'
import { renderToString } from 'preact-render-to-string'
import { flat, measure, table } from './measure.js'
import { cardProps, cardText, makePage, withCards } from './pages.js'
import { Card, ours, peers } from './peers.js'

const card = (n) => renderToString(h(Card, cardProps(n), cardText(n)))

const pages = [
  ...[
    [56_000, 10],
    [940_000, 50],
    [200_000, 2000],
    [2_000_000, 20_000],
  ].map(([bytes, count]) => ['', makePage(bytes, count), count]),
  ...process.argv.slice(2).map((path) => [`${basename(path)}, `, ...withCards(readFileSync(path, 'utf8'))]),
]

const times = []
const ratios = []
for (const [label, page, count] of pages) {
  const numbers = [...Array(count).keys()]
  const cards = numbers.map(card)
  let next = 0
  const exact = page.replace(/<x-card.*?<\/x-card>/g, () => cards[next++])
  const cases = {}
  for (const [name, run] of Object.entries({ ...ours, ...peers })) {
    const html = await run(page)
    // These two write the rest of the page in their own way.
    if (/enhance|react/.test(name))
      assert.deepEqual(html.match(/<article class="card">.*?<\/article>/g), cards, name)
    else assert.ok(html === exact, `${name} gives other output`)
    cases[name] = () => run(page)
  }
  const result = await measure({
    ...cases,
    floor: () => numbers.map((n) => flat(card(n))).join(''),
  })
  const Page = `${label}${Math.round(Buffer.byteLength(page) / 1000).toLocaleString('en')} KB, ${count.toLocaleString('en')} instances`
  const fastest = Math.min(...Object.keys(peers).map((name) => result[name]))
  times.push({ Page, ...result })
  ratios.push({
    Page,
    'createRenderer against the fastest peer': fastest / result.createRenderer,
    'rule against 3.8': result['competent 3.8'] / result.rule,
  })
}
table('Milliseconds for a page', times)
table('Times as fast', ratios)
table('Growth from 2,000 to 20,000 instances', [
  Object.fromEntries(
    ['createRenderer', 'rule', 'competent 3.8', 'floor'].map((name) => [
      name,
      times[3][name] / times[2][name],
    ]),
  ),
])

const plain = makePage(940_000, 0)
table('Milliseconds for 940 KB in which no key occurs', [
  await measure({
    createRenderer: async () => String((await ours.createRenderer(plain)).length),
    'one search': () => String(/<x-card/i.test(plain)),
  }),
])
