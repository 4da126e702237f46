// What real generators made of page.md. `npm run test:hosts` generates it again.
import { cpSync, existsSync } from 'node:fs'
import { expect, test } from 'vitest'
import { serve, serveFolder, shows, styleOf, useBrowser, visit } from '../support/browser.js'
import { project } from '../support/project.js'

const newPage = useBrowser()

function siteOf(host) {
  const site = project({})
  cpSync('test/hosts/components', site.path('components'), { recursive: true })
  cpSync(`test/hosts/saved/${host}`, site.path('site'), { recursive: true })
  return site
}

async function expectGuide(tab) {
  const count = (selector) => tab.locator(selector).count()
  await shows(tab, '#callout pre').toContain("const tag = '<x-counter />'")
  expect(
    await Promise.all(['#callout.tip > p', '#callout > ul > li', 'p:empty', 'x-tab', '#tabs > p'].map(count)),
  ).toEqual([2, 2, 0, 0, 1])
  await shows(tab, '#chart').toBe('a_b_ *c*,d')
  await styleOf(tab, '#chart', 'top').toBe('1px')
  for (const selector of ['#tabs >> text=Second', '#counter', '#chart']) await tab.click(selector)
  await shows(tab, '#tabs strong').toBe('two')
  await shows(tab, '#counter').toBe('4')
  await shows(tab, '#chart').toBe('7')
}

const BIND = 'Write bind:startAt for :startAt'
const BLOCK = 'write markdown="block"'

test.each([
  ['hugo', {}],
  ['hugo-minify', { short: 'Add </x-counter>' }],
  ['mkdocs', {}],
  ['jekyll', { colon: BIND, unmarked: BLOCK, one: BLOCK }],
  ['pandoc', { colon: BIND }],
  ['eleventy', {}],
])('%s: the page is right and wakes, and a spelling that it does not take is named', async (host, advice) => {
  const site = siteOf(host)
  const { failures, warnings } = await site.build()
  // Each page's first finding counts.
  expect(
    Object.fromEntries(
      [...failures, ...warnings]
        .toReversed()
        .map(({ file, message }) => [/(\w+)\.html/.exec(file)[1], message]),
    ),
  ).toEqual(
    Object.fromEntries(Object.entries(advice).map(([name, text]) => [name, expect.stringContaining(text)])),
  )
  for (const name of ['short', 'colon'].filter((each) => !advice[each]))
    expect(site.read(`dist/${name}.html`)).toContain('>3</button>')
  const tab = await newPage()
  const complaints = await visit(tab, `${await serveFolder(site.path('dist'))}/guide.html`)
  await expectGuide(tab)
  expect(complaints).toEqual([])
})

// The theme's output is not in git, so this test needs `npm run test:hosts`.
test.runIf(existsSync('test/hosts/saved/themed'))(
  "MkDocs Material's instant loading leads to a page that wakes",
  async () => {
    const site = siteOf('themed')
    await site.build('--every-page')
    const origin = await serve((path) => {
      if (!existsSync(site.path(`dist${path}`))) return undefined
      // Instant loading follows only the links that the sitemap has.
      return path === '/sitemap.xml'
        ? site.read(`dist${path}`).replaceAll('http://127.0.0.1', origin)
        : site.read(`dist${path}`, null)
    })
    const tab = await newPage()
    await tab.goto(`${origin}/index.html`, { waitUntil: 'networkidle' })
    await tab.evaluate('window.stayed = true')
    await tab.click('text=Go on')
    await expectGuide(tab)
    expect(await tab.evaluate('window.stayed')).toBe(true)
  },
)
