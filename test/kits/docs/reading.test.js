// A reader's visit to a site of `competent/docs`, under a base path and `default-src 'self'`.
import { readFileSync, rmSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { frames, shows, useBrowser, visit } from '../../support/browser.js'
import { launchChromium } from '../../support/chromium.js'
import { docsProject, host } from '../../support/docs-starter.js'
import { temporaryFolder } from '../../support/project.js'

const newPage = useBrowser()

const tabs = (...labels) =>
  `<doc-tabs>\n${labels.map((label) => `<doc-tab label="${label}">\n\nAbout ${label}.\n\n</doc-tab>`).join('\n')}\n</doc-tabs>\n\n`
const LONG = 'w'.repeat(120)
const root = temporaryFolder()
let site
beforeAll(async () => {
  const files = {
    'package.json': '{ "name": "a-project-with-a-long-name", "repository": "o/r" }',
    'docs/tabs.md': `# Tabs\n\n${tabs('npm', 'yarn')}${tabs('Linux', 'Windows', 'Plan9')}${tabs('yarn', 'npm')}`,
    'docs/wide.md': `# ${LONG}\n\n## K \`${LONG}\`\n\nhttps://a.example/${LONG}\n\n\`\`\`\n${LONG}\n\`\`\`\n\n| ${LONG} |\n| - |\n\n${'Text.\n\n'.repeat(99)}`,
    'docs/find.md': `# Find\n\nサーバーを再起動してください。 Use toHaveBeenCalledWith on a samovar.\n\n## Platforms\n\n${tabs('Haiku', 'Minix', 'Hurd').replaceAll(/About \w+/g, 'Text')}## Far\n\n${'Text.\n\n'.repeat(60)}::: details\nA teapot.\n:::\n\n## Last\n\n${'Text.\n\n'.repeat(30)}`,
    'docs/looks.md': `# Looks\n\n### \`.toBe(value)\`\n\n${'|設定を保存してください'.repeat(5)}|\n${'|-'.repeat(5)}|\n
<picture><source media="(prefers-color-scheme: dark)" srcset="dark.svg"><img alt="" src="light.svg"></picture>\n
![a](dark.svg#gh-dark-mode-only) ![b](light.svg#gh-light-mode-only)`,
    ...Object.fromEntries(
      ['dark', 'light'].map((name) => [`docs/${name}.svg`, '<svg xmlns="http://www.w3.org/2000/svg"/>']),
    ),
    'docs/client/api/README.md': '# Client API',
    'docs/server/api/README.md': '# Server API',
    ...Object.fromEntries(
      Array.from({ length: 25 }, (_, n) => [`docs/server/api/p${n}.md`, `# Page ${n}\n\nkettle word${n}x`]),
    ),
  }
  site = await docsProject(files, root)
  expect(await site.cli('build --strict --base /base/')).toMatchObject({ code: 0, stderr: '' })
})
afterAll(() => rmSync(root, { recursive: true }))

/** `evaluate` rejects if the navigation ends first. So poll for the previous page after calling this. */
const goBack = (tab) => tab.evaluate('history.back()').catch(() => {})

async function open(path) {
  const [tab, url] = [await newPage(), await host(site)]
  await tab.goto(url + path)
  return {
    tab,
    url,
    until: (expression) => expect.poll(() => tab.evaluate(expression).catch(() => 'loading')),
  }
}
const CHOSEN = `[...document.querySelectorAll('[aria-selected=true], [role=tabpanel]:not([hidden])')].map((each) => each.textContent.trim()).join()`
const chosen = (...labels) => labels.map((label) => `${label},About ${label}.`).join()
const HIDDEN = `document.querySelector('.results').hidden`

describe('in each engine', () => {
  test('search finds no word that is nowhere, lists all matches, holds the article still, and closes', async () => {
    const { tab, until } = await open('docs/wide.html')
    await tab.evaluate('scrollTo(0, 900)')
    await tab.keyboard.press('/')
    await tab.keyboard.type('kubernetes')
    await shows(tab, '[role=status]').toBe('No results')
    await tab.evaluate(`document.activeElement.select()`)
    await tab.keyboard.type('kettle')
    await until(`[document.querySelectorAll('.results a').length, scrollY]`).toEqual([25, 900])
    await shows(tab, '[role=status]').toBe('25 results')
    await tab.click('.brand ~ .theme')
    await until(HIDDEN).toBe(true)
  })

  test("Enter, pressed at once, opens this query's page", async () => {
    const { tab, until } = await open('')
    await tab.type('[type=search]', 'word1x')
    await shows(tab, '[role=status]').toBe('1 result')
    await tab.evaluate(() => {
      const field = Object.assign(document.activeElement, { value: 'word7x' })
      field.dispatchEvent(new Event('input'))
      field.dispatchEvent(new KeyboardEvent('keydown', { key: 'Enter', bubbles: true }))
    })
    await until('location.pathname').toBe('/base/docs/server/api/p7.html')
  })

  test('a result opens its tab, also after another tab was picked', async () => {
    const { tab, until } = await open('docs/tabs.html')
    await tab.type('[type=search]', 'Plan9')
    for (let round = 0; round < 2; round++) {
      await tab.click('[type=search]')
      await tab.click('.results a')
      await until(CHOSEN).toBe(chosen('npm', 'Plan9', 'yarn'))
      await tab.click('[aria-controls=tab-linux]')
      await until(CHOSEN).toBe(chosen('npm', 'Linux', 'yarn'))
    }
  })

  test('each kind of tab is remembered and stays in step, and a later choice beats the hash', async () => {
    const { tab, url, until } = await open('docs/tabs.html#tab-npm-1')
    await until(CHOSEN).toBe(chosen('npm', 'Linux', 'npm'))
    await tab.evaluate('scrollTo(0, 0)')
    await tab.click('[aria-controls=tab-yarn]')
    await tab.click('[aria-controls=tab-linux]')
    await tab.keyboard.press('ArrowRight')
    await until(`[${CHOSEN}, location.hash]`).toEqual([chosen('yarn', 'Windows', 'yarn'), ''])
    await tab.goto(`${url}docs/tabs.html?again#100%`)
    await until(CHOSEN).toBe(chosen('yarn', 'Windows', 'yarn'))
    await tab.click('[aria-controls=tab-npm]')
    await until(CHOSEN).toBe(chosen('npm', 'Windows', 'npm'))
  })

  test.each(['再起動', 'calledWith', 'samovra', 'samoar', 'Minix', 'Platforms'])(
    'search finds %s once',
    async (query) => {
      const { tab } = await open('')
      await tab.evaluate(
        (value) =>
          Object.assign(document.querySelector('[type=search]'), { value }).dispatchEvent(new Event('input')),
        query,
      )
      await shows(tab, '[role=status]').toBe('1 result')
    },
  )

  test.each(['', 'docs/find.html'])(
    'from "%s", a result is shown and marked, and so is its section',
    async (path) => {
      const { tab, until } = await open(path)
      await tab.type('[type=search]', 'teapot')
      await tab.click('.results a')
      const isInView = '(({ top, height }) => height > 0 && top > 0 && top < innerHeight)'
      await until(`${isInView}(document.querySelector('details[open] mark').getBoundingClientRect())`).toBe(
        true,
      )
      await shows(tab, '.contents [aria-current]').toMatch(/Far|Last/)
      await tab.evaluate(`Object.assign(document.querySelector('[type=search]'), { value: 'old' }).blur()`)
      await tab.keyboard.press('/')
      await tab.keyboard.type('new')
      await until('document.activeElement.value').toBe('new')
    },
  )

  test('images follow the theme button, code in a heading is a heading, and a table of Japanese scrolls', async () => {
    const { tab, until } = await open('docs/looks.html')
    const shown = `[...document.querySelectorAll('main img')].filter((img) => img.getClientRects()[0]).map((img) => /(\\w+)\\.svg/.exec(img.currentSrc)[1]).join()`
    await until(shown).toBe('light,light')
    await tab.click('.theme')
    await until(shown).toBe('dark,dark')
    await until(
      `[getComputedStyle(document.querySelector('h3 code')).fontWeight, document.querySelector('th').clientWidth > 150]`,
    ).toEqual(['650', true])
    await tab.click('.theme')
  })

  test('Back keeps a newer choice of tab, and Alt with an arrow is left to the browser', async () => {
    const { tab, url, until } = await open('docs/tabs.html#tab-yarn')
    await until(CHOSEN).toMatch(/^yarn/)
    await tab.goto(`${url}docs/writing.html`)
    await tab.click('[role=tab]')
    await goBack(tab)
    await until(`location.hash + document.readyState + ${CHOSEN}`).toMatch(/^#tab-yarncompletenpm/)
    const press =
      "new KeyboardEvent('keydown', { key: 'ArrowLeft', altKey: true, bubbles: true, cancelable: true })"
    expect(await tab.evaluate(`document.querySelector('[role=tab]').dispatchEvent(${press})`)).toBe(true)
  })

  test('Copy gives the code as it was written', async () => {
    const { tab, until } = await open('docs/writing.html')
    await tab.context?.().grantPermissions(['clipboard-write'])
    await tab.evaluate(() => {
      const { writeText } = Clipboard.prototype
      navigator.clipboard.writeText = (text) =>
        writeText.call(navigator.clipboard, text).then(() => Object.assign(window, { copied: text }))
    })
    await tab.click('.code button')
    await until('window.copied').toBe('export function sum(a, b) {\n  return a + b\n}')
    await shows(tab, '.code button').toBe('Copied')
  })
})

describe('in Chromium', () => {
  test('a missing page is in the layout, with a way home', async () => {
    const { tab, url } = await open('no/such/page')
    expect(await tab.textContent('.pages')).not.toContain('not found')
    await tab.click('main a')
    await tab.waitForURL(url)
  })

  test('remembered tabs show while the page is still parsed', async () => {
    const { tab } = await open('docs/tabs.html')
    await tab.click('[aria-controls=tab-windows]')
    // A MutationObserver reports in a microtask, which may follow `readystatechange` but comes before any paint.
    await tab.addInitScript(
      `document.addEventListener('readystatechange', () => queueMicrotask(() => { window.first ??= ${CHOSEN} }))`,
    )
    await tab.reload()
    expect(await tab.evaluate('first')).toBe(chosen('npm', 'Windows', 'yarn'))
  })

  test.each([320, 390, 1000, 1280])('at %i px all fits, and the contents are there', async (width) => {
    const { tab } = await open('docs/wide.html')
    await tab.setViewportSize({ width, height: 600 })
    if (width < 1216) await tab.click('.contents summary')
    const box = (selector) => tab.locator(selector).boundingBox()
    const [copy, code, field] = [
      await box('.code button'),
      await box('.code pre'),
      await box('[type=search]'),
    ]
    expect([
      await tab.evaluate('document.documentElement.scrollWidth <= innerWidth'),
      copy.y + copy.height <= code.y,
      field.width >= 100,
      await tab.locator('.contents a:visible').count(),
    ]).toEqual([true, true, true, 1])
  })

  test('the sidebar nests and folds, has the current page in view, and gives previous and next', async () => {
    const { tab } = await open('docs/server/api/p23.html')
    await tab.setViewportSize({ width: 1280, height: 400 })
    await tab.reload()
    const { y } = await tab.locator('[aria-current]').boundingBox()
    expect([y > 60 && y < 380, await tab.locator('.pages [open] > summary').allTextContents()]).toEqual([
      true,
      ['Server', 'Server API'],
    ])
    expect(await tab.locator('.pages [open] [open] a').first().textContent()).toBe('Server API')
    expect(await tab.locator('.page-end a').allTextContents()).toEqual([
      'Edit this page',
      'Previous Page 22',
      'Next Page 24',
    ])
  })

  test('with the page cache on, Back shows the new theme and a closed menu', async () => {
    const browser = await launchChromium({ hasPageCache: true })
    onTestFinished(() => browser.close())
    const tab = await browser.newPage({ viewport: { width: 390, height: 600 } })
    await tab.goto(await host(site))
    await tab.evaluate('window.isSamePage = true')
    await tab.click('.menu')
    await tab.click('.pages a:text("Tabs")')
    await tab.waitForURL('**/tabs.html')
    await tab.click('.theme')
    await goBack(tab)
    const state = `[window.isSamePage, document.documentElement.style.colorScheme, document.querySelector(':popover-open')]`
    await expect.poll(() => tab.evaluate(state).catch(() => 'loading')).toEqual([true, 'dark', null])
  })

  test.each([390, 1280].flatMap((width) => ['light', 'dark'].map((scheme) => [width, scheme])))(
    'at %i px and %s, the example counts, and neither axe nor the policy complains',
    async (width, colorScheme) => {
      const tab = await newPage()
      await tab.setViewportSize({ width, height: 600 })
      await tab.emulateMedia({ colorScheme })
      const complaints = await visit(tab, `${await host(site)}docs/writing.html`)
      await tab.click('text=Clicked 0')
      await shows(tab, '.example button').toBe('Clicked 1 times')
      await tab.fill('[type=search]', 'callouts')
      await tab.waitForSelector('.results a')
      expect(complaints).toEqual([])
      await tab.evaluate(readFileSync('test/node_modules/axe-core/axe.min.js', 'utf8'))
      const { violations } = await tab.evaluate('axe.run()')
      expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([])
    },
  )

  test('the first page fetches at most 3,200 gzipped bytes of script', async () => {
    const [tab, paths] = [await newPage(), []]
    await tab.goto(await host(site, (path) => paths.push(path)))
    await frames(tab)
    const scripts = paths
      .filter((path) => path.endsWith('.js'))
      .map((path) => site.read(path.replace('/base', '_site')))
    expect(scripts.reduce((sum, text) => sum + gzipSync(text).length, 0)).toBeLessThanOrEqual(3200)
  })
})
