// An early event is not changed, and no page keeps an island from waking.
import { readdirSync, readFileSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { FILLER, serve, shows, useBrowser } from '../support/browser.js'
import { deferred } from '../support/helpers.js'
import { COUNTER, project } from '../support/project.js'

const newPage = useBrowser()

/** Notes what the page's own listeners and its web components get. A form's request goes to a frame. */
const SPY = `window.calls = []
  window.errors = []
  addEventListener('error', ({ message }) => errors.push(message))
  addEventListener('unhandledrejection', ({ reason }) => errors.push(String(reason)))
  addEventListener('competent:error', ({ detail }) => errors.push(String(detail.error)))
  addEventListener('securitypolicyviolation', ({ violatedDirective }) => errors.push(violatedDirective))
  addEventListener('competent:mount', () => { window.isAwake = true })
  addEventListener('click', ({ shiftKey, clientX }) => calls.push('page ' + shiftKey + ' ' + (clientX > 0)))
  for (const [name, mode, tag] of [['open-button', 'open', 'button'], ['closed-button', 'closed', 'button'], ['open-link', 'open', 'a']])
    customElements.define(name, class extends HTMLElement {
      constructor() {
        super()
        const inner = Object.assign(document.createElement(tag), { href: '/sent?link', target: 'result' })
        inner.append('In', document.createElement('slot'))
        inner.addEventListener('click', () => calls.push(name))
        this.attachShadow({ mode }).append(inner)
      }
    })`
const HEAD =
  '<!doctype html><meta charset="utf-8"><title>t</title><script src="/spy.js"></script></head><body>'

/** Builds and serves a site. Chunks wait for `release`, and a page stops for good at `<!--stall-->`. */
async function served(
  files,
  { policy = "default-src 'self'", isHeld = (path) => !/loader-|spy/.test(path) } = {},
) {
  const site = project({ 'components/x-counter.tsx': COUNTER, 'site/spy.js': SPY, ...files })
  expect(await site.build()).toMatchObject({ failures: [] })
  const self = { site, gate: deferred(), rest: deferred(), sent: [], tab: await newPage() }
  const url = await serve(async (path, response) => {
    if (path.startsWith('/sent')) {
      self.sent.push(response.req.url)
      return ''
    }
    // WebKit holds an async script back to the page's end, if it is ready before any content.
    if (path.includes('loader-')) await self.shown.promise
    if (path.endsWith('.js') && isHeld(path)) await self.gate.promise
    response.setHeader('content-security-policy', policy).setHeader('cache-control', 'no-store')
    const [start, rest] = (await readFile(site.path(`dist${path}`), 'utf8').catch(() => '')).split(
      '<!--stall-->',
    )
    if (rest === undefined) return start
    response.write(start)
    await self.rest.promise
    response.end(rest)
  })
  return Object.assign(self, {
    until: (expression) => expect.poll(() => self.tab.evaluate(expression).catch(() => 'loading')),
    async open(path) {
      self.shown = deferred()
      await self.tab.goto(url + path, { waitUntil: 'commit' })
      await self.until("document.querySelector('[data-island]')?.offsetWidth > 0").toBe(true)
      self.shown.resolve()
      // The loader wraps this function, as the last sign that it runs.
      await self.until('!/native/.test(Document.parseHTMLUnsafe)').toBe(true)
    },
  })
}

/** Playwright's own `click` hangs on a field named `parentNode`. */
async function clickAt(tab, selector) {
  if (!tab.mouse) return tab.click(selector)
  const { x, y } = await tab.evaluate(
    (each) => document.querySelector(each).getBoundingClientRect().toJSON(),
    selector,
  )
  await tab.mouse.click(x + 8, y + 8)
}

const NAMES =
  'q parentNode nextSibling previousSibling requestSubmit contains closest matches dispatchEvent nodeType querySelectorAll id action'.split(
    ' ',
  )
const TARGETS = {
  submit: '<button class="go" name="by" value="a">Go</button>',
  preview: '<button class="go" formaction="/sent/preview" name="by" value="b"><b>Go</b></button>',
  label: '<label class="go">Tick <input type="checkbox" name="tick" /></label>',
  plain: '<button class="go" type="button">Go</button>',
  cancels: '<button class="go" data-cancels="">Go</button>',
  link: '<a class="go" href="/sent?link" target="result">Go</a>',
  open: '<open-button class="go"></open-button>',
  closed: '<closed-button class="go"></closed-button>',
  shadowLink: '<open-link><b class="go">Go</b></open-link>',
  outside: '',
}

test('an action before waking gives the same requests and calls as after', async () => {
  const { SEED = 38, RUNS = 20 } = process.env
  const cases = fc
    .sample(
      fc.record({
        name: fc.constantFrom(...NAMES),
        isSlot: fc.boolean(),
        isPrevented: fc.integer({ min: 0, max: 3 }).map((n) => n === 0),
      }),
      {
        seed: Number(SEED),
        numRuns: Number(RUNS),
      },
    )
    .map((each, at) => ({ ...each, target: Object.keys(TARGETS)[at % Object.keys(TARGETS).length] }))
  const files = cases.flatMap(({ name, isSlot, isPrevented, target }, at) => {
    // Preact itself reads some names of a form that it renders.
    const isOwn = !isSlot && !/Sibling|parentNode|nodeType/.test(name)
    const form = `<form id="f" action="/sent" target="result"><input name="${name}" value="1" />${TARGETS[target]}</form>`
    const outside =
      target === 'outside' ? '<button class="go" form="f" formaction="/sent/preview">Go</button>' : ''
    return [
      [
        `components/x-case${at}.jsx`,
        `const click = (event) => { calls.push('click'); if (event.target.hasAttribute('data-cancels')) event.preventDefault() }
        const submit = (event) => { calls.push('submit ' + event.submitter?.name); if (${isPrevented}) event.preventDefault() }
        export default ({ children }) => <div onClick={click} onSubmit={submit}>${isOwn ? form : '{children}'}</div>`,
      ],
      [
        `site/${at}.html`,
        `${HEAD}<img name="${name}" alt=""><x-case${at} client:load>${isOwn ? '' : form}</x-case${at}>${outside}<iframe name="result"></iframe>`,
      ],
    ]
  })
  const self = await served(Object.fromEntries(files))
  for (const [at, each] of cases.entries()) {
    const outcomes = []
    for (const isEarly of [false, true]) {
      self.gate = deferred()
      await self.open(`/${at}.html?${isEarly}`)
      if (isEarly) await clickAt(self.tab, '.go')
      self.gate.resolve()
      await self.until('window.isAwake || errors').toBe(true)
      if (!isEarly) await clickAt(self.tab, '.go')
      const read = async () => ({
        sent: [...self.sent],
        ...(await self.tab.evaluate('({ calls: calls.toSorted(), errors })')),
      })
      const sends =
        /link/i.test(each.target) || (/submit|preview|outside/.test(each.target) && !each.isPrevented)
      await expect
        .poll(read, { message: JSON.stringify(each) })
        .toEqual(
          outcomes[0] ?? expect.objectContaining({ errors: [], sent: sends ? [expect.any(String)] : [] }),
        )
      outcomes.push(await read())
      self.sent = []
    }
  }
}, 90_000)

const FORM =
  'export default () => <form action="/sent" target="result"><input name="q" /><button onClick={() => calls.push("click")}>Go</button></form>'

const HURRIED = `${SPY}\nconst later = setTimeout\nsetTimeout = (call, time, ...rest) => later(call, time / 30, ...rest)`

test('after Stop, the islands that have arrived wake, and their forms are sent', async () => {
  const self = await served({
    'components/x-form.jsx': FORM,
    'site/spy.js': HURRIED,
    'site/a.html': `${HEAD}<iframe name="result"></iframe><x-form client:load /><p>${FILLER}</p><!--stall--><p>rest`,
  })
  self.gate.resolve()
  await self.open('/a.html')
  await self.tab.evaluate('stop()')
  // WebKit gives no sign that a page was stopped. There the form is sent when its hold ends.
  if (!process.env.WEBKIT_PATH) await self.until('window.isAwake').toBe(true)
  await self.tab.click('button')
  await expect.poll(() => self.sent).toEqual(['/sent?q='])
})

test('a click on an island that is the last thing before a slow part is kept', async () => {
  const self = await served({
    'site/a.html': `${HEAD}<p>${FILLER}</p><x-counter client:load /><!--stall--><p>rest`,
  })
  self.gate.resolve()
  await self.open('/a.html')
  await self.tab.click('button')
  self.rest.resolve()
  await shows(self.tab, 'button').toBe('n=1')
})

test("a click on a later deploy's markup is kept while its loader is fetched", async () => {
  const later = project({
    'components/x-counter.tsx': COUNTER.replace('n=', 'later='),
    'site/a.html': '<x-counter client:interaction />',
  })
  await later.build()
  const assets = Object.entries(later.contents('dist/_competent')).map(([name, text]) => [
    `dist/_competent/${name}`,
    text,
  ])
  const isLater = (path) => /loader-/.test(path) && assets.some(([name]) => name.endsWith(path))
  const self = await served(
    { 'site/a.html': `${HEAD}<x-counter client:interaction /><main></main>` },
    { isHeld: isLater },
  )
  self.site.write(Object.fromEntries(assets))
  await self.open('/a.html')
  const [markup] = /<button.*<\/button>/.exec(later.read('dist/a.html'))
  await self.tab.evaluate(
    (html) => document.querySelector('main').insertAdjacentHTML('beforeend', html),
    markup,
  )
  await self.tab.click('main button')
  self.gate.resolve()
  await shows(self.tab, 'main button').toBe('later=1')
  expect(await self.tab.evaluate('calls')).toEqual(['page false true'])
})

test('under Trusted Types, fields keep their edits, a hidden slot shows in SVG, and a failed island shows its markup', async () => {
  const self = await served(
    {
      'components/x-fields.jsx': `import { useState } from 'preact/hooks'
        export default function Fields({ children }) {
          const [told, tell] = useState('')
          return <div onInput={({ target }) => tell((told) => told + target.name)}>
            <input name="a" /><input name="b" type="range" min="2" max="8" /><input name="c" type="checkbox" checked /><textarea name="d">d</textarea>
            <select name="e"><option>1</option><option selected>2</option></select><output>{told}</output><svg>{told && children}</svg>
          </div>
        }`,
      'components/x-broken.jsx':
        "export default () => { if (globalThis.document) throw new Error('No.'); return <p><b>kept</b></p> }",
      'site/a.html': `${HEAD}<x-fields client:load><g><circle r="1" viewBox="0 0 1 1" /><linearGradient /></g></x-fields><x-broken client:load />`,
    },
    { policy: "require-trusted-types-for 'script'" },
  )
  await self.open('/a.html')
  await self.tab.type('input', 'typed')
  self.gate.resolve()
  await shows(self.tab, 'output').toBe('a')
  await self.until('errors').toEqual(['Error: No.'])
  await self.until("document.querySelector('svg g').lastChild instanceof SVGLinearGradientElement").toBe(true)
  await shows(self.tab, 'p b').toBe('kept')
})

test('a hold ends, though the code never comes', async () => {
  const self = await served({
    'components/x-form.jsx': FORM,
    'site/spy.js': HURRIED,
    'site/a.html': `${HEAD}<iframe name="result"></iframe><x-form client:load />`,
  })
  await self.open('/a.html')
  await self.tab.click('button')
  await expect.poll(() => self.sent).toEqual(['/sent?q='])
  await self.until('calls').toEqual(['page false true'])
})

test('an island in a declarative shadow root, or one that renders it, fails', async () => {
  const site = project({
    'components/x-counter.tsx': COUNTER,
    'components/x-host.jsx': 'export default () => <div><template shadowrootmode="open">a</template></div>',
    'site/in.html': '<p><template shadowrootmode="open"><x-counter client:load /></template></p>',
    'site/renders.html': '<x-host client:load />',
    'site/slotted.html':
      '<p><template shadowrootmode="open"><slot></slot></template><x-counter client:load /></p><x-host />',
  })
  expect(await site.build()).toMatchObject({
    failures: [{ file: 'site/in.html' }, { file: 'site/renders.html' }],
  })
})

test('the runtime has no lookbehind, which Safari reads only from 16.4', () => {
  for (const name of readdirSync('dist/browser'))
    expect(readFileSync(`dist/browser/${name}`, 'utf8'), name).not.toMatch(/\(\?<[=!]/)
})
