import { readFileSync } from 'node:fs'
import { signal } from '@preact/signals'
import { createRenderer, makeLoaderScript } from 'competent'
import { beforeAll, describe, expect, test } from 'vitest'
import { components } from '../fixtures/components.jsx'
import { frames, textOf, useBrowser } from '../support/browser.js'
import { deferred, render } from '../support/helpers.js'
import { bundle, HEAD, mapWithSignals, openSite, SCRIPT, WITHOUT_MARKS } from '../support/site.js'
import { storedMarkup } from '../support/stored.js'

const newPage = useBrowser()
const FAR = '<div style="height:3000px"></div>'
const stripComments = (html) => html.replace(/<!--.*?-->/g, '')

let files
beforeAll(async () => {
  files = await bundle(makeLoaderScript({ map: mapWithSignals }))
})

async function open(source, { change = (html) => html, data, ...options } = {}) {
  const page = await newPage()
  const html = change(await render(components, source, { data }))
  return { page, ...(await openSite(page, html, files, options)) }
}

describe('triggers', () => {
  test('a page whose islands all sleep fetches the loader and nothing else', async () => {
    const { page, requests, read } = await open(
      `<x-count client:interaction/><x-count client:media="(min-width: 2000px)"/>${FAR}<x-count client:visible/>`,
    )
    await frames(page)
    expect([requests, await read('mounts')]).toEqual([['/stdin.js'], []])
  })

  test('load, idle and only wake by themselves, and fetch only what they use', async () => {
    const site = await open(
      '<x-count client:load/><x-text client:idle/><x-life client:only><i>wait</i></x-life>',
    )
    await site.mounted(3)
    await site.text('n=0textlife')
    expect(site.requests.join()).not.toMatch(/decode|x-pair/)
  })

  test('interaction wakes on focus, and media when its query matches', async () => {
    const site = await open('<x-count client:interaction/><x-life client:media="(min-width: 900px)"/>')
    await site.page.keyboard.press('Tab')
    await site.until('mounts', ['x-count'])
    await site.page.setViewportSize({ width: 1000, height: 600 })
    await site.mounted(2)
  })

  test('several must all hold', async () => {
    const site = await open(`${FAR}<x-count client:visible client:media="(min-width: 900px)"/>`)
    await site.page.setViewportSize({ width: 1000, height: 600 })
    await frames(site.page)
    expect(site.requests).toHaveLength(1)
    await site.read('scrollTo(0, 3000)')
    await site.mounted(1)
  })

  test('visible takes a margin, with one observer for each', async () => {
    const before =
      'IntersectionObserver = class extends IntersectionObserver { constructor(...a) { super(...a); log.push(a[1].rootMargin) } }'
    const site = await open(
      `${FAR}${'<x-life client:visible/><x-text client:visible="3000px"/>'.repeat(3)}`,
      { before },
    )
    await site.until('[mounts, log]', [Array(3).fill('x-text'), ['0px', '3000px']])
  })

  test.each(['x-contents', 'x-text', 'x-nothing'])(
    'visible on <%s> wakes when its place comes into view',
    async (key) => {
      const site = await open(`${FAR}<${key} client:visible/>${FAR}`)
      await frames(site.page)
      expect(site.requests).toHaveLength(1)
      await site.read('scrollTo(0, 2800)')
      await site.mounted(1)
      expect(await site.read('document.querySelectorAll("main i").length')).toBe(0)
    },
  )

  test('visible in a closed details wakes when it opens', async () => {
    const site = await open('<details><summary>open</summary><x-count client:visible/></details>')
    await frames(site.page)
    expect(site.requests).toHaveLength(1)
    await site.page.click('summary')
    await site.mounted(1)
  })
})

describe('taking over', () => {
  test('keeps the nodes, and leaves the neighbours alone', async () => {
    const site = await open('<button>a</button><x-count client:load start="5"/><button>z</button>', {
      hold: ['x-count'],
    })
    await site.read('void (window.nodes = [...document.querySelectorAll("button")])')
    site.release()
    await site.mounted(1)
    await site.page.click('.count')
    await site.text('an=6z')
    expect(
      await site.read('nodes.every((node, at) => document.querySelector("main").children[at] === node)'),
    ).toBe(true)
  })

  test('a fragment adds its last root before what follows', async () => {
    const site = await open('A<x-pair client:load/>Z')
    await site.mounted(1)
    await site.page.click('button')
    await site.until(WITHOUT_MARKS, 'A<button type="button" id="c1">add</button><i>first</i><u>last</u>Z')
  })

  test('a root can be replaced, go and come back, after a move too', async () => {
    const site = await open('<div><x-swap client:load/></div><p>(<br>)</p>')
    await site.mounted(1)
    await site.read('document.querySelector("br").replaceWith(document.querySelector("b"))')
    for (const text of ['(italic)', '()', '(bold)']) {
      await site.read('swap()')
      await site.text(text)
    }
  })

  test.each([
    ['<table><tbody>%</tbody></table>', 'tr', 'xhtml'],
    ['<select>%</select>', 'option', 'xhtml'],
    ['<svg>%</svg>', 'circle', 'svg'],
    ['<svg><foreignObject>%</foreignObject></svg>', 'p', 'xhtml'],
  ])('in %s', async (around, tag, space) => {
    const site = await open(around.replace('%', `<x-rows client:visible tag="${tag}"/><${tag}></${tag}>`))
    await site.mounted(1)
    await site.read('log[0]()')
    await site.until(
      `[...document.querySelector(".row").parentNode.querySelectorAll(":scope > :not(template)")].map((node) => node.classList + node.namespaceURI.split("/").pop())`,
      [...Array(3).fill(`row${space}`), space],
    )
  })

  test('useId agrees with the server, whichever wakes first', async () => {
    const site = await open('<x-id client:interaction/><x-id client:load/><x-id/>')
    await site.mounted(1)
    await site.page.click('.id')
    await site.page.click('.id + .id')
    await site.text('Pc1-0 1Pc2-0 1Pc3-0 0')
  })

  test('markup that differs is patched or replaced, attributes too', async () => {
    const site = await open('<x-differs/><x-skips/><x-loads client:load/>')
    await site.mounted(3)
    expect(
      await site.read(
        '[...document.querySelectorAll("main > :not(template)")].map((node) => [node.id, node.className, node.title, node.textContent])',
      ),
    ).toEqual([
      ['c1', 'browser', '', 'browser'],
      ['c2', '', '', 'life'],
      ['c3', '', 'called', 'called'],
    ])
  })

  test('a plain component needs no Preact, and is unrendered when removed', async () => {
    const site = await open('<x-plain n="1"/>')
    await site.text('plain 1 [] in main')
    expect(site.requests.join()).not.toMatch(/\/preact/)
    await site.read('document.querySelector("p").remove()')
    await site.until('log', ['render', 'unrender'])
  })

  test('raw and Head work in an island', async () => {
    const site = await open('<x-raw client:load/>')
    await site.mounted(1)
    expect(await site.read(WITHOUT_MARKS)).toBe('<b id="c1">raw</b> &amp;')
  })

  test('signals are shared, and preact/compat works', async () => {
    const site = await open('<x-write client:load/><x-read client:load/><x-compat client:load/>')
    await site.mounted(3)
    await site.page.click('.write')
    await frames(site.page)
    await site.page.click('.late')
    await site.text('1n=1')
    expect(await textOf(site.page, 'body > aside')).toBe('portal')
  })

  test('any string arrives equal, with no decoder', async () => {
    const data = { text: '</ScRiPt><!--\u2028\\\n\r`\'"&amp;\0\uD800|-->' }
    const site = await open('<x-props client:load :text="text"/>', { data })
    await site.until('JSON.stringify(window.received)', JSON.stringify(data))
    expect(site.requests.join()).not.toContain('decode')
  })

  test('rich props arrive, and so do key and ref', async () => {
    const value = { date: new Date(5), map: new Map([[1n, new Set([Number.NaN])]]), none: undefined }
    value.self = value
    const site = await open('<x-props client:load :value="value" key="k" ref="r"/>', { data: { value } })
    await site.mounted(1)
    expect(
      await site.read(
        '(({ value: v, key, ref }) => [+v.date, v.map.get(1n).has(NaN), "none" in v, v.self === v, key + ref])(received)',
      ),
    ).toEqual([5, true, true, true, 'kr'])
  })
})

describe('slots and nesting', () => {
  test.each(['x-provider', 'x-count'])(
    'an island whose only output is an island, with %s delayed',
    async (delayed) => {
      const site = await open('<x-provider client:load><x-count client:load/></x-provider>', {
        hold: [delayed],
      })
      await site.page.click('.count')
      site.release()
      await site.text('n=1')
      await site.read('update()')
      await site.page.click('.count')
      await site.text('n=2')
      expect(await site.read('[mounts.sort(), log]')).toEqual([['x-count', 'x-provider'], []])
    },
  )

  test("context reaches an island through static markup, and the inner's trigger wakes both", async () => {
    const site = await open(
      '<x-provider client:media="print"><x-box><p>a<!-- b --><x-theme client:load/></p></x-box></x-provider>',
    )
    await site.mounted(2)
    await site.read('update()')
    await site.text('atheme1')
  })

  test('children that the server did not show open, with a working island', async () => {
    const site = await open(
      '<x-fold client:load><b>more</b><x-count client:load/><x-pair client:load/></x-fold>',
    )
    await site.mounted(1)
    await site.text('')
    await site.page.click('.fold')
    await site.page.click('.count')
    await site.text('moren=1addfirst')
  })

  test('named slots keep their nodes at first, their attributes later, and their state apart', async () => {
    const one = `<p slot="one" onclick="log.push(1)" draggable="false"><input disabled><x-count client:load/></p>`
    const site = await open(
      `<x-tabs client:load>${one}<p slot="two"><input><x-count client:load start="7"/></p></x-tabs>`,
      { hold: ['x-tabs'] },
    )
    await site.read('void (window.node = document.querySelector("input"))')
    site.release()
    await site.mounted(2)
    expect(await site.read('node.isConnected')).toBe(true)
    await site.page.click('.tab')
    await site.text('n=7')
    await site.page.click('.tab')
    await site.page.click('.count')
    await site.text('n=1')
    expect(
      await site.read(
        '[log.includes(1), document.querySelector("p").draggable, document.querySelector("input").disabled]',
      ),
    ).toEqual([true, false, true])
  })

  test('25 nested islands all mount', async () => {
    const site = await open(
      `${'<x-fold open client:load>'.repeat(24)}<x-count client:load/>${'</x-fold>'.repeat(24)}`,
    )
    await site.mounted(25)
  })
})

describe('what was done before waking', () => {
  test('typed text, choices, focus and caret stay, and reach the component', async () => {
    const { page, ...site } = await open('<x-form client:load/>', { hold: ['x-form'] })
    await page.selectOption('#c', 'y')
    await page.type('#a', 'one')
    await page.type('#b', 'two')
    await page.keyboard.press('ArrowLeft')
    await site.read('void (window.node = document.activeElement)')
    site.release()
    await site.until('document.querySelector("output").textContent', 'one,two,y')
    expect(
      await site.read('[document.activeElement === node, node.value, node.selectionStart, a.value, log]'),
    ).toEqual([true, 'two', 2, 'one', []])
  })

  test('a submit is delivered once', async () => {
    const { page, ...site } = await open('<x-form client:interaction/>', { hold: ['x-form'] })
    await page.type('#a', 'one')
    await page.keyboard.press('Enter')
    site.release()
    await site.mounted(1)
    await frames(page)
    expect(await site.read('log')).toEqual(['submit one'])
  })

  test('a counter, a link and a checkbox each act exactly once', async () => {
    const before =
      'window.clicks = 0; document.addEventListener("click", () => clicks++); onhashchange = () => log.push("hash")'
    const { page, ...site } = await open('<x-count client:interaction/><x-native client:load/>', {
      hold: ['x-'],
      before,
    })
    for (const selector of ['.count', '.count', 'a', 'input']) await page.click(selector)
    await site.until('[log, document.querySelector("input").checked]', [['hash'], true])
    await site.read('location.hash = "elsewhere"')
    site.release()
    await site.text('n=2linktrue')
    await frames(page)
    expect(
      await site.read('[log.sort(), clicks, location.hash, document.querySelector("input").checked]'),
    ).toEqual([['change', 'hash', 'hash', 'link true'], 4, '#elsewhere', true])
  })

  test('a click in an island that cannot wake goes its usual way', async () => {
    const site = await open('<x-count client:media="print"/>', {
      before: 'onclick = () => log.push("click")',
    })
    await site.page.click('.count')
    expect(await site.read('log')).toEqual(['click'])
  })
})

describe('a page that changes', () => {
  test('inserted islands mount, moved ones keep their state, and removed ones clean up once', async () => {
    const fragment = (name) => render(components, `<x-count client:load name="${name}"/>`, { idPrefix: name })
    const { page, ...site } = await open('')
    await page.evaluate(
      (html) => {
        document.querySelector('main').innerHTML = html
      },
      await fragment('a'),
    )
    await page.click('.a')
    await site.text('n=1')
    await site.read('document.body.append(document.querySelector(".a"))')
    await page.click('.a')
    await site.until('document.querySelector(".a").textContent', 'n=2')
    await frames(page)
    await page.evaluate(
      (html) => {
        document.body = new DOMParser().parseFromString(html, 'text/html').body
      },
      await fragment('b'),
    )
    await site.until('[mounts.length, log]', [2, ['cleanup a']])
    await frames(page)
    await site.read('document.querySelector(".b").remove()')
    await site.until('[mounts.length, log, errors]', [2, ['cleanup a', 'cleanup b'], []])
  })

  test('islands in a part that is taken out and put back wake again', async () => {
    const site = await open('<div><x-count client:load/><x-pair client:load/></div>')
    await site.mounted(2)
    // An effect that has not run yet has nothing to clean up.
    await frames(site.page)
    await site.read('(window.part = document.querySelector("div")).remove()')
    await site.until('log', ['cleanup count'])
    await site.read('document.querySelector("main").append(part)')
    await site.mounted(4)
    await site.page.click('.count')
    await site.text('n=1addfirst')
  })

  test('a script included twice mounts nothing twice', async () => {
    const site = await open('<x-count client:load/><x-text client:load/>', {
      script: SCRIPT + SCRIPT.replace('.js', '.js?again'),
    })
    await site.page.click('.count')
    await site.text('n=1text')
    await frames(site.page)
    await site.mounted(2)
  })

  test.each([
    '<x-fold open client:load>half|rest</x-fold>',
    '<x-provider client:load>half|rest</x-provider>',
  ])('%s waits for its end, and an earlier island does not', async (source) => {
    const [first, rest] = (await render(components, `<main><x-count client:load/>${source}</main>`)).split(
      '|',
    )
    const paused = deferred()
    const respond = (path, response) => {
      if (path !== '/paused') return
      response.write(`${HEAD}<p>${'Text. '.repeat(400)}</p>${first}`)
      paused.promise.then(() => response.end(rest))
    }
    const site = await open('', { respond, script: '<iframe></iframe>' })
    await site.read('void (document.querySelector("iframe").src = "/paused")')
    await site.until('frames[0].document.querySelector("main")?.textContent', 'n=0half')
    await frames(site.page)
    // WebKit holds a script with `async` back to the page's end, if it is ready before the page has any content.
    await site.read(`void frames[0].document.head.append(
      Object.assign(frames[0].document.createElement('script'), { type: 'module', src: '/stdin.js' }))`)
    await site.until('frames[0].mounts', ['x-count'])
    await frames(site.page)
    expect(site.requests.join()).not.toMatch(/x-fold|x-provider/)
    paused.resolve()
    await site.until('[frames[0].mounts.length, frames[0].document.querySelector("main").textContent]', [
      2,
      'n=0halfrest',
    ])
  })
})

describe('trouble', () => {
  test('a chunk that answers 503 leaves the HTML, is reported, and mounts on the retry with its click', async () => {
    let failures = 1
    const respond = (path, response) =>
      path.startsWith('/x-count') && failures-- > 0 && response.writeHead(503).end()
    const site = await open('<x-count client:interaction/>', { respond })
    await site.page.click('.count')
    await site.text('n=1')
    expect(await site.read('errors')).toEqual([
      expect.stringMatching(/^x-count: .*(?:dynamically imported module|module script failed)/),
    ])
  })

  test('when a chunk keeps failing the page gets its click back, and a later event tries again', async () => {
    let down = true
    const respond = (path, response) => down && path.startsWith('/x-count') && response.writeHead(503).end()
    // The waits between tries are cut short.
    const before =
      'onclick = () => log.push("click"); setTimeout = ((real) => (work, time) => real(work, time > 4000 ? time : 0))(setTimeout)'
    const site = await open('<x-count client:interaction/>', { respond, before })
    await site.read('document.querySelector(".count").click()')
    await site.until('[errors.length, log]', [4, ['click']])
    down = false
    await site.page.click('.count')
    await site.text('n=1')
  })

  test('an island that throws shows the server markup, and the others work, nested or not', async () => {
    const site = await open(
      '<x-throws client:load/><x-fold open client:load><x-throws client:load/><x-count client:load/></x-fold>',
    )
    await site.until('[errors, mounts.sort()]', [Array(2).fill('x-throws: broken'), ['x-count', 'x-fold']])
    await site.page.click('.count')
    await site.text('serverservern=1')
  })

  test('so does one that throws in an update', async () => {
    const site = await open('<x-throws later client:load/><x-count client:load/>')
    await site.page.click('.throws')
    await site.page.click('.count')
    await site.text('servern=1')
    expect(await site.read('errors')).toEqual(['x-throws: broken'])
  })

  test('an async component keeps the server markup, and says why', async () => {
    const site = await open('<x-async client:load/>')
    await site.until('errors', ['x-async: is async'])
    await site.text('async')
  })

  test('a record with damaged triggers stops no other island', async () => {
    const damaged = (on) => `<p island data-island='{"v":1,"key":"x-count","id":"d","on":${on}}'></p>`
    const site = await open(`${damaged('null')}${damaged('{"visible":"0"}')}<x-life client:load/>`)
    await site.until('mounts.includes("x-life")', true)
  })

  test('a block island in a p works, or names its tag', async () => {
    const site = await open(
      '<p><x-life client:load/></p><p>text <x-rows tag="div" client:load/></p><x-count client:load/>',
    )
    await site.until('[mounts.sort(), errors]', [
      ['x-count', 'x-life'],
      ['x-rows: lost its comments, or a <p> split it'],
    ])
  })

  test('with comments stripped, single elements work and the others say why not', async () => {
    const source =
      '<x-box client:load>a<x-count client:load/></x-box><x-pair client:load/><x-fold open client:load>b</x-fold>'
    const site = await open(source, { change: stripComments })
    await site.page.click('.count')
    await site.text('an=1addfirstb')
    await site.until('errors', [
      expect.stringMatching(/^x-pair: .*lost its comments/),
      expect.stringMatching(/^x-fold: .*lost its comments/),
    ])
  })

  test.each([
    ['"v":1', '"v":99', 'x-count: needs a newer script'],
    ['"x-count"', '"x-gone"', 'x-gone: is not in the map'],
    ['"v":1', '"v', expect.stringContaining('JSON')],
  ])('a record with %s as %s is reported, and stops no other', async (from, to, error) => {
    const site = await open('<x-count client:load/><x-life client:load/>', {
      change: (html) => html.replace(from, to),
    })
    await site.until('[mounts, errors]', [['x-life'], [error]])
  })

  test("nothing violates default-src 'self'", async () => {
    const respond = (_, response) => response.setHeader('content-security-policy', "default-src 'self'")
    const source =
      '<x-fold client:load><x-props client:load :d="d"/></x-fold><x-text client:visible/><x-pair client:idle/>'
    const site = await open(source, { respond, data: { d: new Date(0) } })
    await site.page.click('.fold')
    await site.mounted(4)
  })
})

describe('the stored format', () => {
  const stored = storedMarkup(1)

  test('a page of version 1 wakes whole', async () => {
    const page = await newPage()
    const site = await openSite(page, stored, files)
    await site.mounted(10)
    for (const selector of ['.count', '.fold', '.hidden', '.tab', '.id']) await page.click(selector)
    await site.until('document.querySelector("main").textContent.split(/\\s*\\n/)', [
      'n=4',
      'addfirst',
      'moren=1',
      'two',
      'theme0',
      'Pc9-0 1',
      'browser',
      'plain 1 [] in main',
      '',
    ])
    expect(await site.read('received.when.getTime()')).toBe(5)
  })

  test('and so does one of version 2', async () => {
    const page = await newPage()
    const site = await openSite(page, storedMarkup(2), files)
    await site.mounted(1)
    for (const [selector, text] of [
      ['.next', 'b'],
      ['.next', 'cn=0'],
      ['.count', 'cn=1'],
      ['.next', 'aone'],
    ]) {
      await page.click(selector)
      await site.text(`${text}\n`)
    }
  })

  test('and one of version 3, whose islands share a signal', async () => {
    const page = await newPage()
    const site = await openSite(page, storedMarkup(3), files)
    await site.mounted(2)
    await page.click('button')
    await site.text('44\n')
  })

  test('and one of version 4, whose children are each a slot', async () => {
    const page = await newPage()
    const site = await openSite(page, storedMarkup(4), files)
    await site.mounted(1)
    for (const [selector, text] of [
      ['.next', ' two '],
      ['.next', 'n=0'],
      ['.count', 'n=1'],
      ['.next', 'one'],
    ]) {
      await page.click(selector)
      await site.text(`${text}\n`)
    }
  })

  test.each([1, 2, 3, 4])('version %i is what the server writes today', async (version) => {
    const source = readFileSync(`test/fixtures/islands-v${version}.source.html`, 'utf8')
    const { html } = await createRenderer(components).render(source, {
      data: { when: new Date(5), count: signal(3) },
    })
    // An older script ignores these two fields, so they took no new version.
    const stored = version < 3 ? html.replace(/,"(?:sum|named)":"[\w ]*"/g, '') : html
    expect(stored).toBe(storedMarkup(version))
  })
})
