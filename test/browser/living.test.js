// Islands among stores, navigation libraries, media and people who do not wait.
import { readFileSync } from 'node:fs'
import { makeLoaderScript } from 'competent'
import { beforeAll, describe, expect, test } from 'vitest'
import { components } from '../fixtures/components.jsx'
import { frames, useBrowser } from '../support/browser.js'
import { render } from '../support/helpers.js'
import { bundle, map, openSite, SCRIPT } from '../support/site.js'

const newPage = useBrowser()
const FAR = '<div style="height:3000px"></div>'
const LIBRARIES = {
  htmx: 'htmx.org/dist/htmx.js',
  turbo: '@hotwired/turbo/dist/turbo.es2017-umd.js',
  idiomorph: 'idiomorph/dist/idiomorph.js',
  morphdom: 'morphdom/dist/morphdom-umd.js',
}
/** Ten seconds of silence. */
const SOUND = Buffer.concat([
  Buffer.from(
    '52494646a438010057415645666d74201000000001000100401f0000401f00000100080064617461' + '80380100',
    'hex',
  ),
  Buffer.alloc(80_000, 128),
])

let files
beforeAll(async () => {
  files = await bundle(makeLoaderScript({ map }))
  for (const [name, path] of Object.entries(LIBRARIES))
    files.set(`/${name}.js`, readFileSync(`test/node_modules/${path}`))
  files.set('/dot.svg', '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>')
  files.set('/sound.wav', SOUND)
})

async function open(source, options) {
  const page = await newPage()
  return { page, ...(await openSite(page, await render(components, source), files, options)) }
}

/** A site of pages that share a head. */
async function openPages(library, pages) {
  const head = `<!doctype html><html><head><script src="/spy.js"></script><script src="/${library}.js"></script>${SCRIPT}</head><body hx-boost="true">`
  const respond = async (path, response) =>
    pages[path] && response.writeHead(200).end(`${head}<main>${await render(components, pages[path])}</main>`)
  return open('', { respond })
}

test('when a store has moved on, the attributes that the component names take its values', async () => {
  const site = await open(`<x-write client:load/>${FAR}<x-cart client:visible/>`)
  await site.mounted(1)
  await site.page.click('.write')
  await site.read('scrollTo(0, 3000)')
  await site.mounted(2)
  expect(
    await site.read(`(({ className, title, ariaLive, style, children: [button, box, field, details, svg, b] }) => [
      className, title, ariaLive, style.width, button.disabled, button.ariaPressed, box.checked, field.value,
      details.open, svg.firstChild.getAttribute('stroke-width'), b.innerHTML,
    ])(document.querySelector('.cart').parentNode)`),
  ).toEqual(['', 'empty', 'polite', '20px', false, 'true', true, '1', true, '2', '<i>1</i>'])
})

describe('copies wake', () => {
  const first =
    '<x-count client:load/><x-pair client:load/><x-tabs client:load><p slot="one">one</p><p slot="two">two<x-count name="inner" client:load/></p></x-tabs><a href="/other">go</a>'

  test.each(['htmx', 'turbo'])('after Back under %s, with hidden slots too', async (library) => {
    const { page, ...site } = await openPages(library, { '/': first, '/other': 'other' })
    await site.mounted(3)
    for (const selector of ['.count', '#c2', '.tab', '.inner']) await page.click(selector)
    await site.text('n=1addfirstlasttwon=1go')
    await page.click('a')
    await site.text('other')
    await site.until('log.toSorted()', ['cleanup count', 'cleanup inner'])
    await site.read('history.back()')
    await site.text('n=0addfirstonego')
    for (const selector of ['.count', '#c2', '.tab', '.inner']) await page.click(selector)
    await site.text('n=1addfirstlasttwon=1go')
    expect(await site.read('errors')).toEqual([])
  })

  test('an island in data-turbo-permanent, or in hx-preserve, keeps its state', async () => {
    for (const library of ['turbo', 'htmx']) {
      const kept = '<div id="kept" data-turbo-permanent hx-preserve><x-count client:load/></div>'
      const { page, ...site } = await openPages(library, {
        '/': `${kept}<a href="/other">go</a>`,
        '/other': `other${kept}`,
      })
      for (const selector of ['.count', '.count']) await page.click(selector)
      await site.text('n=2go')
      await page.click('a')
      await site.text('othern=2')
      await frames(page)
      await page.click('.count')
      await site.text('othern=3')
      expect(await site.read('[mounts, log]')).toEqual([['x-count'], []])
    }
  })

  describe.each([
    ['idiomorph', "Idiomorph.morph(document.querySelector('main'), html, { morphStyle: 'innerHTML' })"],
    ['morphdom', "morphdom(document.querySelector('main'), '<main>' + html + '</main>')"],
  ])('under %s', (library, call) => {
    const source = (start, trigger) =>
      `<x-fold open client:${trigger}>a<x-count :start="${start}" client:${trigger}/></x-fold>`
    test.each([
      ['awake', 50, 'load'],
      ['awake', 0, 'load'],
      ['sleeping', 50, 'interaction'],
    ])('an island that is %s takes the start %i', async (state, start, trigger) => {
      const { page, ...site } = await open(source(0, trigger), {
        script: `<script src="/${library}.js"></script>${SCRIPT}`,
      })
      if (state === 'awake') {
        await page.click('.count')
        await site.text('an=1')
      }
      await site.read(
        `void ((html) => ${call})(${JSON.stringify(await render(components, source(start, trigger)))})`,
      )
      await site.text(`an=${start}`)
      await page.click('.count')
      await site.text(`an=${start + 1}`)
      await frames(page)
      expect(await site.read('[log, errors]')).toEqual([state === 'awake' ? ['cleanup count'] : [], []])
    })
  })
})

describe('slots belong to the page', () => {
  test('a player that is paused stays silent, and keeps its place while it is hidden', async () => {
    const before = "addEventListener('play', () => log.push('play'), true); window.players = 0"
    const { page, ...site } = await open(
      '<x-fold open client:interaction><audio autoplay muted controls src="/sound.wav"></audio></x-fold>',
      { before: `${before}; Node.prototype.cloneNode = () => { throw Error('cloned') }` },
    )
    await site.until('(window.player = document.querySelector("audio")).readyState > 2', true)
    await site.read(
      'player.play().catch(() => {}).then(() => { player.pause(); player.playbackRate = 2; log.length = 0 })',
    )
    for (const count of [0, 1]) {
      await page.click('.fold')
      await site.until('document.querySelectorAll("audio").length', count)
    }
    await frames(page)
    expect(
      await site.read(
        '[document.querySelector("audio") === player, player.paused, player.playbackRate, log, errors]',
      ),
    ).toEqual([true, true, 2, [], []])
  })

  test.each(['load', 'only'])(
    'with client:%s, its nodes are neither built again nor edited',
    async (trigger) => {
      const content = '<!--a--><x-own></x-own>text<!--b--><input><p class="x"><!--c--></p>'
      const before =
        "customElements.define('x-own', class extends HTMLElement { constructor() { super(); log.push('built') } })"
      const { page, ...site } = await open(
        `<x-tabs client:${trigger}><div slot="one">${content}</div></x-tabs><x-box client:${trigger}>${content}</x-box>`,
        { before },
      )
      await site.mounted(2)
      await page.type('input', 'typed')
      await page.click('.tab')
      await page.click('.tab')
      expect(
        await site.read(
          '[...["[slot]", "section"].map((name) => document.querySelector(name).innerHTML), document.querySelector("input").value, log]',
        ),
      ).toEqual([content, content, 'typed', ['built', 'built']])
    },
  )

  test('a frame in one is not loaded again when its island renders', async () => {
    const site = await open(
      '<x-provider client:load><!--a--><iframe srcdoc="a" onload="log.push(1)"></iframe><!--b--></x-provider>',
    )
    await site.until('[mounts.length, log]', [1, [1]])
    for (const _ of [1, 2]) await site.read('update()')
    await frames(site.page)
    expect(await site.read('log')).toEqual([1])
  })

  test('what the page swaps into one is hidden and shown with it', async () => {
    const { page, ...site } = await open('<x-fold open client:load><p>old</p></x-fold>')
    await site.mounted(1)
    await site.read('document.querySelector("p").outerHTML = "<p>new</p><p>er</p>"')
    for (const text of ['', 'newer']) {
      await page.click('.fold')
      await site.text(text)
    }
  })

  const SCRIPTED = '<script>log.push("ran")</script>'
  test.each([
    [`<x-fold open client:only>${SCRIPTED}</x-fold>`, ['ran']],
    [`<x-fold client:load>${SCRIPTED}</x-fold>`, []],
    [`<x-fold client:load><p>${SCRIPTED}</p></x-fold>`, []],
    [`<x-fold client:load><x-box client:load>${SCRIPTED}</x-box></x-fold>`, []],
  ])('the script in %s runs once, when it is first shown', async (source, atFirst) => {
    const { page, ...site } = await open(source)
    await site.mounted(1)
    expect(await site.read('log')).toEqual(atFirst)
    for (const _ of [1, 2, 3, 4]) {
      await page.click('.fold')
      await frames(page)
    }
    expect(await site.read('[log, errors]')).toEqual([['ran'], []])
  })

  test('one may be shown several times, or in a portal with its context', async () => {
    const site = await open(
      '<x-twice client:load>a</x-twice><x-portal client:load><x-theme client:visible/></x-portal>',
    )
    await site.text('aaa')
    await site.until('document.querySelector("aside")?.textContent', 'far')
  })
})

describe('nothing that a person did is lost', () => {
  test.each([
    ['onFocus', (page) => page.keyboard.press('Tab')],
    ['onMouseEnter', (page) => page.hover('button')],
    ['onPointerOverCapture', (page) => page.hover('button')],
    ['onPointerDown', (page) => page.click('button')],
    ['onMouseUp', (page) => page.click('button')],
    ['onKeyDown', (page) => page.type('button', 'a')],
  ])('%s is called once for the event that wakes it, and the page is not kept waiting', async (name, act) => {
    const type = name.slice(2).replace('Capture', '').toLowerCase()
    const before = `window.seen = 0; document.addEventListener('${type}', ({ target }) => target.localName === 'button' && seen++, true)`
    const { page, ...site } = await open(
      `<br><br><x-told tag="button" on="${name}" client:interaction>a</x-told>`,
      { hold: ['x-told'], before },
    )
    await act(page)
    await site.until('seen', 1)
    site.release()
    await site.mounted(1)
    await frames(page)
    expect(await site.read('[log, seen]')).toEqual([[`${name} button`], 1])
  })

  test('every kind of control keeps its state, and the component is told', async () => {
    const { page, ...site } = await open('<x-controls client:load/>', { hold: ['x-controls'] })
    await site.read(`for (const option of document.querySelector('select')) option.selected = true
      document.querySelector('[type=range]').value = 70
      document.querySelector('pre').scrollTop = 30
      document.querySelector('audio').volume = 0.5`)
    await page.click('#radio')
    await page.click('summary')
    await page.click('p')
    await page.keyboard.type('b')
    site.release()
    await site.until('window.told', {
      many: 2,
      radio: true,
      range: '70',
      editor: 'ab',
      open: true,
      top: 30,
      volume: 0.5,
    })
    await page.keyboard.type('c')
    await site.until('[told.editor, radio.checked, document.querySelector("details").open]', [
      'abc',
      true,
      true,
    ])
  })

  test('an opened details, and images that have loaded or failed, are told once', async () => {
    const image = (src) => `<x-told tag="img" src="${src}" on="onLoad onError" client:load/>`
    const details = (more) =>
      `<x-told tag="details" ${more} on="onToggle" client:load><summary>a</summary></x-told>`
    const { page, ...site } = await open(
      details('') + details('open') + image('/dot.svg') + image('/gone.svg'),
      { hold: ['x-told'] },
    )
    await page.click('summary')
    await site.until('[...document.images].every((image) => image.complete)', true)
    site.release()
    await site.until('log.toSorted()', ['onError img', 'onLoad img', 'onToggle details'])
    await frames(page)
    expect(await site.read('log.length')).toBe(3)
  })

  test.each(['before', 'after'])('a click on a lazy button counts, %s its island has woken', async (when) => {
    const before = 'window.gate = new Promise((resolve) => { window.open = resolve })'
    const { page, ...site } = await open('<x-lazy client:interaction><x-count client:load/></x-lazy>', {
      hold: when === 'before' ? ['x-lazy'] : [],
      before,
    })
    if (when === 'after') await site.until('mounts', ['x-lazy'])
    await page.click('.slow')
    await page.click('.count')
    site.release()
    await site.until('mounts', ['x-lazy'])
    await frames(page)
    await site.read('open()')
    await site.text('n=1n=1')
  })
})

describe('where the page leaves out a tag', () => {
  async function openBare(source, options) {
    const html = `<!doctype html>${source.startsWith('<x-') ? '' : '<meta charset=utf-8>'}${await render(components, source)}<script src="/spy.js"></script>${SCRIPT}`
    return open('', {
      respond: (path, response) => path === '/' && response.writeHead(200).end(html),
      ...options,
    })
  }

  test.each([
    '<title>t</title><x-pair client:load/>',
    '<x-pair client:only/>',
    '<body><table><x-rows tag="tr" client:load/></table><x-pair client:load/>',
  ])('an island wakes: %s', async (source) => {
    const site = await openBare(source)
    await site.page.click('button')
    await site.until('[document.body.textContent, errors]', ['addfirstlast', []])
  })

  test.each(['load', 'visible', 'interaction'])('an early click counts, with client:%s', async (trigger) => {
    const site = await openBare(`<title>t</title><x-pair client:${trigger}/>`, { hold: ['x-pair'] })
    await site.page.click('button')
    site.release()
    await site.until('[document.body.textContent, errors]', ['addfirstlast', []])
  })

  test('an island in the head waits for the body', async () => {
    const island = await render(components, '<x-pair client:only/>')
    const respond = async (path, response) => {
      if (path !== '/') return
      response.writeHead(200, { 'content-type': 'text/html; charset=utf-8' })
      response.write(
        `<!doctype html><script src="/spy.js"></script>${island}<script async type="module" src="/stdin.js"></script>`,
      )
      // WebKit parses nothing of so short a start, so this cannot wait for the loader's request.
      await new Promise((resolve) => setTimeout(resolve, 500))
      response.end('<p>.</p>')
    }
    const site = await open('', { respond })
    await site.until('[document.body.textContent, errors]', ['addfirst.', []])
  })

  test('a sleeping island fetches nothing', async () => {
    const site = await openBare('<title>t</title><x-pair client:media="print"/>')
    await frames(site.page)
    expect(site.requests.filter((path) => !/^\/(stdin|chunk)/.test(path))).toEqual([])
  })
})
