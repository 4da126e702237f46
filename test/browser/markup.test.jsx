import { Markup } from 'competent/markup'
import { renderToString } from 'preact-render-to-string'
import { beforeAll, expect, test } from 'vitest'
import { cases } from '../fixtures/markup-cases.jsx'
import { frames, useBrowser } from '../support/browser.js'
import { bundle, openSite } from '../support/site.js'

const newPage = useBrowser()
let files
beforeAll(async () => {
  files = await bundle(`
    import { Jsx } from 'competent/jsx'
    import { Markup, toVNodes } from 'competent/markup'
    import { h, hydrate, render } from 'preact'
    import { components } from './test/fixtures/components.jsx'
    import { cases } from './test/fixtures/markup-cases.jsx'
    const main = document.querySelector('main')
    const show = (props, how = render) => how(h(props.source ? Jsx : Markup, props), main)
    Object.assign(window, { cases, components, h, hydrate, main, render, show, toVNodes })`)
})

async function open(html = '', options) {
  const page = await newPage()
  return { page, ...(await openSite(page, html, files, options)) }
}

test('each case gives the same DOM on the server and in the browser, and hydrates without a change', async () => {
  const { page } = await open()
  const results = await page.evaluate(
    (sent) => {
      const sorted = (root) => {
        const copy = root.cloneNode(true)
        for (const node of copy.querySelectorAll('*')) {
          const attributes = [...node.attributes].sort((a, b) => a.name.localeCompare(b.name))
          for (const attribute of attributes) node.setAttributeNode(node.removeAttributeNode(attribute))
        }
        return copy.innerHTML
      }
      return window.cases.map(({ source, App }, index) => {
        const [server, browser] = [document.createElement('div'), document.createElement('div')]
        window.render(window.h(App), browser)
        server.innerHTML = sent[index]
        const before = sorted(server)
        const observer = new MutationObserver(() => {})
        observer.observe(server, { subtree: true, childList: true, attributes: true, characterData: true })
        window.hydrate(window.h(App), server)
        // Preact sets the text of a textarea again, to what it was.
        const changes = observer.takeRecords().filter(({ target }) => target.localName !== 'textarea').length
        return { source, before, hydrated: sorted(server), browser: sorted(browser), changes }
      })
    },
    cases.map(({ App }) => renderToString(<App />)),
  )
  expect(results).toEqual(
    cases.map(({ source, dom }) => ({ source, before: dom, hydrated: dom, browser: dom, changes: 0 })),
  )
})

test('fields can be edited, and stay so over a new render', async () => {
  const html =
    '<input id=a value=a><input id=b type=checkbox checked><textarea id=c>c</textarea><select id=d><option>x<option selected>y</select>'
  const { page, read } = await open()
  await read(`show({ html: '${html}' })`)
  expect(await read('d.value')).toBe('y')
  await page.type('#a', '1')
  await page.click('#b')
  await page.type('#c', '2')
  await page.selectOption('#d', 'x')
  await read(`show({ html: '${html}' })`)
  expect(await read('[a.value.length, b.checked, c.value.length, d.value]')).toEqual([2, false, 2, 'x'])
})

test.each([
  (lead) => `{ html: '<p>{lead}{count}</p>', values: { lead: ${lead}, count: h(components['x-count']) } }`,
  (lead) =>
    `{ source: '<p>{lead}<Count /></p>', components: { Count: components['x-count'] }, bindings: { lead: ${lead} } }`,
])('state is kept when values change (%#)', async (props) => {
  const site = await open()
  await site.read(`show(${props("''")})`)
  await site.page.click('.count')
  for (const lead of ["'a'", "h('i', null, 'a')"]) {
    await site.read(`show(${props(lead)})`)
    await site.text('an=1')
  }
})

test('a DOM node is a source too', async () => {
  const site = await open('', {
    script:
      '<div id="from"><x-count start="4"></x-count><!-- a --><p onclick="1">b</p></div><script type="module" src="/stdin.js"></script>',
  })
  await site.read('render(toVNodes(from, { components }), main)')
  expect(await site.read('main.innerHTML')).toBe(
    '<div id="from"><button type="button" class="count">n=4</button><p>b</p></div>',
  )
})

const html =
  '<script>log.push(1)</script><script src="/outside.js"></script><p><script>log.push(3)</script></p>'
const respond = (path, response) => path === '/outside.js' && response.writeHead(200).end('log.push(2)')
const showScripts = (options, how = 'render') => `show(${JSON.stringify({ html, ...options })}, ${how})`

test('scripts run once and in order, external ones included', async () => {
  const site = await open('', { respond })
  await site.read(showScripts({ trusted: true, scripts: true }))
  await site.until('log', [1, 2, 3])
  await site.read(showScripts({ trusted: true, scripts: true }))
  await frames(site.page)
  expect(await site.read('log')).toEqual([1, 2, 3])
})

test.each([{ trusted: true }, { scripts: true }])('scripts do not run with %j alone', async (options) => {
  const site = await open('', { respond })
  await site.read(showScripts(options))
  await frames(site.page)
  expect([await site.read('log'), site.requests]).toEqual([[], expect.not.arrayContaining(['/outside.js'])])
})

test("the server's scripts do not run again after hydration", async () => {
  const site = await open(renderToString(<Markup html={html} trusted scripts />), { respond })
  await site.read(showScripts({ trusted: true, scripts: true }, 'hydrate'))
  await site.read(showScripts({ trusted: true, scripts: true }))
  await frames(site.page)
  expect(await site.read('log')).toEqual([1, 2, 3])
})

test('text that ends inside a start tag leaves that tag out, as while an answer streams', async () => {
  const { page } = await open()
  const whole = `a <x-b title="c > d" bind:e='[1]' /> f`
  const texts = Array.from({ length: whole.indexOf('/>') - 2 }, (_, at) => whole.slice(0, at + 4))
  const shown = await page.evaluate(
    (all) => all.map((html) => show({ html, components: { 'x-b': () => 'B' } }) ?? main.textContent),
    texts,
  )
  const onServer = texts.map((html) =>
    renderToString(<Markup html={html} components={{ 'x-b': () => 'B' }} />),
  )
  expect([shown, onServer]).toEqual([texts.map(() => 'a '), texts.map(() => 'a ')])
})
