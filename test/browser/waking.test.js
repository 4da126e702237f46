// Waking harms nothing, and costs only what an island uses.
import { computed, signal } from '@preact/signals'
import { createRenderer, makeComponentsScript, makeLoaderScript } from 'competent'
import { beforeAll, describe, expect, test } from 'vitest'
import { components } from '../fixtures/components.jsx'
import { frames, useBrowser } from '../support/browser.js'
import { render } from '../support/helpers.js'
import { bundle, map, mapWithSignals, openSite, SCRIPT } from '../support/site.js'

const newPage = useBrowser()

let files
beforeAll(async () => {
  files = await bundle(makeLoaderScript({ map: mapWithSignals }))
})

async function open(source, { change = (html) => html, ...options } = {}) {
  const page = await newPage()
  return { page, ...(await openSite(page, change(await render(components, source)), files, options)) }
}

/** What a generator, a highlighter and a script do to an article, after which every change is noted. */
const EDIT = `<script>
  const article = document.querySelector('article')
  article.classList.add('seen')
  article.dataset.by = 'script'
  article.style.top = '1px'
  article.querySelector('a').href = '/blog/about/'
  article.querySelector('pre').innerHTML = '<b>let</b> a'
  article.querySelector('q').cite = '/blog/q'
  window.changes = []
  new MutationObserver((records) => changes.push(...records.map(({ attributeName, target }) => attributeName ?? target.localName)))
    .observe(article, { subtree: true, attributes: true, childList: true })
</script>`
const OWN_CHANGES = 'changes.filter((name) => !/^(island$|data-island|article$)/.test(name))'

describe('what others have done to an island stays', () => {
  test.each([
    '<x-article client:load/>',
    '<x-article client:load>slot</x-article>',
    '<x-served-article client:load/>',
    '<x-lazy-article client:load/>',
  ])('in %s', async (source) => {
    const site = await open(source + EDIT)
    await site.mounted(1)
    await site.page.click('button')
    await site.until('document.querySelector("button").textContent', '1')
    expect(await site.read(OWN_CHANGES)).toEqual(['lang'])
  })

  test('with a list in place of the loader too', async () => {
    const { html, exported } = await createRenderer(components).render(`<x-article client:load/>${EDIT}`)
    const site = await openSite(await newPage(), html, await bundle(makeComponentsScript(exported, { map })))
    await site.mounted(1)
    expect(await site.read(OWN_CHANGES)).toEqual([])
  })

  test.each([
    ['a store has moved on', (html) => html, '1'],
    ['the page is stored without a digest', (html) => html.replace(/,"sum":"\w+"/g, ''), '1'],
  ])('if %s, the attributes that it does not name', async (_, change, title) => {
    const site = await open(`<x-write client:load/><br><br><x-article live client:interaction/>${EDIT}`, {
      change,
    })
    await site.page.click('.write')
    await site.mounted(1)
    await site.page.hover('a')
    await site.until('[article.title, article.className, article.dataset.by]', [title, 'post', 'script'])
  })

  test('in a copy, whose own later state goes', async () => {
    const site = await open(`<x-article client:load/>${EDIT}`)
    const copy = async (count) => {
      await site.read(
        'document.querySelector("main").innerHTML = document.querySelector("article").outerHTML',
      )
      await site.mounted(count)
      return site.read(
        '(({ lang, dataset, className }) => [lang, dataset.by, className])(document.querySelector("article"))',
      )
    }
    await site.mounted(1)
    expect(await copy(2)).toEqual(['', 'script', 'post seen'])
    await site.page.click('button')
    await site.until('document.querySelector("article").lang', 'en')
    expect(await copy(3)).toEqual(['', 'script', 'post'])
  })

  test("so Shoelace's tabs work", async () => {
    const parts = ['tab-group', 'tab', 'tab-panel']
    const imports = parts.map(
      (name) => `import './test/node_modules/@shoelace-style/shoelace/dist/components/${name}/${name}.js'`,
    )
    files.set('/shoelace.js', (await bundle(imports.join('\n'), { splitting: false })).get('/stdin.js'))
    const site = await open('<x-shoelace client:load/>', {
      hold: ['x-shoelace'],
      script: `<script type="module" src="/shoelace.js"></script>${SCRIPT}`,
    })
    const STATE = `[document.querySelector('sl-tab').role, ...[...document.querySelectorAll('sl-tab-panel')].map((panel) => panel.offsetHeight > 0)]`
    await site.until(STATE, ['tab', true, false])
    site.release()
    await site.mounted(1)
    await frames(site.page)
    expect(await site.read(STATE)).toEqual(['tab', true, false])
    await site.page.click('sl-tab + sl-tab')
    await site.until(STATE, ['tab', false, true])
    await site.page.click('.count')
    await site.text('ABfirstn=1')
  })
})

describe('a held click has its native effect once', () => {
  test('on a submit button', async () => {
    const { page, ...site } = await open('<x-form client:load/>', { hold: ['x-form'] })
    await page.click('[type=submit]')
    site.release()
    await site.until('log', ['submit '])
    await frames(page)
    expect(await site.read('log')).toEqual(['submit '])
  })

  test('on a summary', async () => {
    const source = '<x-told tag="details" on="onClick" client:load><summary>a</summary></x-told>'
    const { page, ...site } = await open(source, { hold: ['x-told'] })
    await page.click('summary')
    site.release()
    await site.until('log', ['onClick details'])
    await frames(page)
    expect(await site.read('document.querySelector("details").open')).toBe(true)
  })
})

test('the hover that wakes an island reaches onMouseEnter, though the page listens to nothing', async () => {
  const site = await open(
    '<br><br><x-told tag="span" on="onMouseEnter onPointerEnter" client:interaction>abc</x-told>',
    { hold: ['x-told'] },
  )
  await site.page.hover('span')
  site.release()
  await site.until('log.toSorted()', ['onMouseEnter span', 'onPointerEnter span'])
})

test('client:idle with a time wakes on a page that is never idle', async () => {
  const before = 'requestIdleCallback = (work, { timeout }) => timeout && setTimeout(work, timeout)'
  const site = await open('<x-count client:idle="50"/><x-text client:idle/>', { before })
  await site.until('mounts', ['x-count'])
})

test('islands wake on a page that has frozen Document', async () => {
  await (await open('<x-count client:load/>', { before: 'Object.freeze(Document)' })).mounted(1)
})

describe('children that a parser keeps only in the right parent', () => {
  const SHAPES = '<circle r="5"/><linearGradient id="g"/><rect width="7" height="7"/>'
  test.each(['load', 'only'])('SVG is drawn when it is first shown, with client:%s', async (trigger) => {
    const site = await open(`<x-drawing client:${trigger}>${SHAPES}</x-drawing>`)
    await site.mounted(1)
    await site.page.click('button')
    await site.until(
      `[...document.querySelector('svg').children].map((node) => node.getBBox?.().width ?? node.localName)`,
      [10, 'linearGradient', 7],
    )
  })

  test('rows work under client:only', async () => {
    const site = await open('<x-table client:only><tr><td>a</td></tr></x-table>')
    await site.until('document.querySelector("table td")?.textContent', 'a')
  })
})

describe('a signal is a prop', () => {
  test('that two islands share, also inside an array, and that a page swapped in again does not keep', async () => {
    const site = await open('<x-shared/>')
    const html = await render(components, '<x-shared/>')
    for (const _ of [1, 2]) {
      await site.page.click('button')
      await site.text('43')
      await site.page.click('button + button')
      await site.text('55')
      await site.page.hover('html')
      await site.read(`document.querySelector('main').innerHTML = ${JSON.stringify(html)}`)
    }
  })

  test('with a list too', async () => {
    const { html, exported } = await createRenderer(components).render('<x-shared/>')
    const page = await newPage()
    const site = await openSite(page, html, await bundle(makeComponentsScript(exported, { map })))
    await page.click('button + button')
    await site.text('44')
  })

  test('but a computed one is an error', async () => {
    const count = signal(1)
    await expect(
      render(components, '<x-add :n="n" client:load/>', { data: { n: computed(() => count.value) } }),
    ).rejects.toThrow('<x-add> cannot send a computed signal to the browser. Pass the signals')
  })
})

describe('an island pays for what it uses', () => {
  test.each([
    ['<x-count client:load/>', []],
    ['<x-box client:load>a</x-box>', ['slots']],
    ['<x-form client:load/>', ['controls']],
  ])('%s asks for %j with the rest', async (source, parts) => {
    const site = await open(source, { hold: ['__competent-mount'] })
    const asked = () => site.requests.flatMap((path) => /__competent-(\w+)/.exec(path)?.[1] ?? []).sort()
    await expect.poll(asked).toEqual(['mount', ...parts].sort())
    site.release()
    await site.mounted(1)
    expect(asked()).toEqual(['mount', ...parts].sort())
  })

  /** Counts the reads of the DOM that walking islands takes. */
  const before = `window.reads = 0
    for (const [holder, name] of [[Node, 'contains'], [Element, 'getAttribute'], [Element, 'matches']]) {
      const real = holder.prototype[name]
      holder.prototype[name] = function (...given) { reads++; return real.apply(this, given) }
    }`

  test('a change or an event elsewhere visits no island', async () => {
    const site = await open(
      `<h1>a</h1><div>${'<x-count client:load/><x-pair client:load/><x-text client:interaction/>'.repeat(30)}</div>`,
      { before },
    )
    await site.mounted(60)
    await frames(site.page)
    const reads = await site.read(async () => {
      window.reads = 0
      const heading = document.querySelector('h1')
      heading.textContent = 'b'
      heading.dispatchEvent(new Event('mouseover', { bubbles: true }))
      await new Promise((resolve) => setTimeout(resolve))
      return window.reads
    })
    expect(reads).toBe(0)
  })

  test("a row's update does not list its island's other rows", async () => {
    const site = await open('<x-many :count="200" client:load/>', {
      before:
        'window.listed = 0; Array.prototype.flatMap = ((real) => function (...given) { listed += this.length; return real.apply(this, given) })(Array.prototype.flatMap)',
    })
    await site.mounted(1)
    await site.read('listed = 0; for (const add of log.splice(0)) add()')
    await site.text('1'.repeat(200))
    expect(await site.read('listed')).toBeLessThan(2000)
  })
})
