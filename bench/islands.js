// The longest task on the browser's main thread while 1,000 islands wake, from Chromium's own trace, and what awake islands cost their page.
import { createServer } from 'node:http'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { h } from 'preact'
import { createRenderer, makeLoaderScript } from '../dist/index.js'
import { launchChromium } from '../test/support/chromium.js'
import { median, table } from './measure.js'

const COUNT = 1000
const COUNTER = `import { h } from 'preact'
  import { useState } from 'preact/hooks'
  export default function Counter() { const [n, set] = useState(0); return h('button', { onClick: () => set(n + 1) }, n) }
  const rows = (count) => Array.from({ length: count }, () => h(Counter))
  export const XRows = ({ count, wrapped }) => (wrapped ? h('div', null, rows(count)) : rows(count))`
const counterModule = {
  name: 'counter',
  setup(bundler) {
    bundler.onResolve({ filter: /^counter$/ }, ({ path }) => ({ path, namespace: 'counter' }))
    bundler.onLoad({ filter: /./, namespace: 'counter' }, () => ({ contents: COUNTER, resolveDir }))
  },
}
const resolveDir = fileURLToPath(new URL('..', import.meta.url))
const stdin = { contents: makeLoaderScript({ map: { counter: ['x-counter', 'x-rows'] } }), resolveDir }
const { outputFiles } = await build({
  stdin,
  plugins: [counterModule],
  bundle: true,
  splitting: true,
  minify: true,
  format: 'esm',
  outdir: '/',
  write: false,
})

let html = ''
const server = createServer(({ url }, response) => {
  const file = outputFiles.find(({ path }) => path === url)
  response.writeHead(200, { 'content-type': file ? 'text/javascript' : 'text/html' }).end(file?.text ?? html)
}).listen(0, '127.0.0.1')
const browser = await launchChromium()

async function wake() {
  const page = await browser.newPage({ viewport: { width: 1400, height: 1400 } })
  await page.goto(`http://127.0.0.1:${server.address().port}/`)
  await page.screenshot()
  await browser.startTracing(page, { categories: ['disabled-by-default-devtools.timeline', '__metadata'] })
  // The script is added to a page that has been laid out, so that the trace holds our work and not the parser's.
  const seen = await page.evaluate((count) => {
    let observers = 0
    let mounts = 0
    window.IntersectionObserver = class extends IntersectionObserver {
      number = ++observers
    }
    const start = performance.now()
    document.head.append(
      Object.assign(document.createElement('script'), { type: 'module', src: '/stdin.js' }),
    )
    return new Promise((resolve) =>
      addEventListener(
        'competent:mount',
        () => ++mounts === count && resolve({ observers, all: performance.now() - start }),
      ),
    )
  }, COUNT)
  await page.screenshot()
  const { traceEvents } = JSON.parse(await browser.stopTracing())
  await page.close()
  const main = traceEvents
    .filter(({ args }) => args?.name === 'CrRendererMain')
    .map(({ pid, tid }) => `${pid} ${tid}`)
  const tasks = traceEvents.filter(
    ({ name, pid, tid }) => name === 'RunTask' && main.includes(`${pid} ${tid}`),
  )
  return { ...seen, longest: Math.max(...tasks.map(({ dur = 0 }) => dur / 1000)) }
}

const buttons = (count) => Array.from({ length: count }, () => h('button', null, 0))
const renderer = createRenderer({
  'x-counter': () => h('button', null, 0),
  'x-rows': ({ count, wrapped }) => (wrapped ? h('div', null, buttons(count)) : buttons(count)),
})
const rows = []
for (const [Trigger, triggers] of [
  ['load', ['load']],
  ['idle', ['idle']],
  ['visible, two margins', ['visible', 'visible="200px"']],
]) {
  const tags = Array.from(
    { length: COUNT },
    (_, n) => `<x-counter client:${triggers[n % triggers.length]} />`,
  )
  ;({ html } = await renderer.render(`<!doctype html>${tags.join('\n')}`))
  const runs = []
  for (let run = 0; run < 7; run++) runs.push(await wake())
  const longest = runs.map((run) => run.longest)
  rows.push({
    Trigger,
    observers: runs[0].observers,
    'all awake': median(runs.map(({ all }) => all)),
    'longest task': median(longest),
    'in the worst run': Math.max(...longest),
  })
}
table('Milliseconds for 1,000 islands, over 7 runs', rows)

/** Wakes the islands of a page, and gives the median of the milliseconds that `act` returns there. */
async function whenAwake(source, act) {
  const rendered = await renderer.render(
    `<!doctype html><p>a</p>${source}<script type=module src=/stdin.js></script>`,
  )
  html = rendered.html
  const page = await browser.newPage()
  await page.goto(`http://127.0.0.1:${server.address().port}/`)
  const isAwake = (count) => document.querySelectorAll('[data-island-awake]').length === count
  await page.waitForFunction(isAwake, rendered.exported.length)
  const times = []
  for (let run = 0; run < 9; run++) times.push(await page.evaluate(act))
  await page.close()
  return median(times)
}

async function changeText() {
  const start = performance.now()
  for (let n = 0; n < 5000; n++) {
    document.querySelector('p').textContent = n
    // Mutation observers run here.
    await null
  }
  return (performance.now() - start) / 5000
}

function moveMouse() {
  const [start, target] = [performance.now(), document.querySelector('p')]
  for (let n = 0; n < 1000; n++)
    for (const type of ['over', 'enter', 'move', 'out', 'leave'])
      for (const kind of ['pointer', 'mouse'])
        target.dispatchEvent(new MouseEvent(kind + type, { bubbles: true }))
  return (performance.now() - start) / 1000
}

async function updateRows() {
  const start = performance.now()
  for (const button of document.querySelectorAll('button')) button.click()
  await new Promise((resolve) => setTimeout(resolve))
  return performance.now() - start
}

const costs = []
for (const [What, act] of [
  ['An unrelated text changes', changeText],
  ['The mouse crosses an unrelated element', moveMouse],
]) {
  const few = await whenAwake('<x-counter client:load />'.repeat(20), act)
  const many = await whenAwake('<x-counter client:load />'.repeat(2000), act)
  costs.push({ What, '20 islands': few * 1000, '2,000 islands': many * 1000, ratio: many / few })
}
table('Microseconds, with all islands awake', costs)
table('Milliseconds for each of 2,000 rows of one island to set its state', [
  {
    'at the top': await whenAwake('<x-rows :count="2000" client:load />', updateRows),
    'in a div': await whenAwake('<x-rows :count="2000" wrapped client:load />', updateRows),
  },
])
await browser.close()
server.close()
