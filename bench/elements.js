// 1,000 custom elements beside 1,000 islands of one component: the time to wake, stylesheets, and the heap once they are removed.
import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { dirname, extname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { launchChromium } from '../test/support/chromium.js'
import { median, table } from './measure.js'

const COUNT = 1000
const TAGS = '<x-counter start="3" client:load></x-counter>\n'.repeat(COUNT)
const dir = mkdtempSync(join(tmpdir(), 'competent-bench-'))
for (const [name, text] of Object.entries({
  'components/islands/x-counter.tsx': `import { useState } from 'preact/hooks'
    import './_counter.css'
    export default function Counter({ start = 0 }) {
      const [count, setCount] = useState(start)
      return <button onClick={() => setCount(count + 1)}>{count}</button>
    }`,
  'components/islands/_counter.css': 'button { color: teal }',
  'site/islands.html': `<!doctype html><body><main>${TAGS}</main>`,
})) {
  mkdirSync(dirname(join(dir, name)), { recursive: true })
  writeFileSync(join(dir, name), text)
}
const cli = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url))
for (const args of [['build'], ['bundle', '--browser']])
  execFileSync(process.execPath, [cli, ...args, '--quiet'], { cwd: dir })
writeFileSync(
  join(dir, 'dist/elements.html'),
  `<!doctype html><script type="module" src="/browser/elements.js"></script><body><main>${TAGS}</main>`,
)

const TYPES = { '.js': 'text/javascript', '.css': 'text/css', '.html': 'text/html' }
const server = createServer(({ url }, response) => {
  const path = join(dir, 'dist', url)
  if (existsSync(path))
    response.writeHead(200, { 'content-type': TYPES[extname(url)] }).end(readFileSync(path))
  else response.writeHead(404).end()
}).listen(0, '127.0.0.1')
const browser = await launchChromium()

/** Resolves once all have mounted, and the page has been drawn. */
function watchMounts(count) {
  window.whenAwake = () =>
    new Promise((resolve) => {
      let mounts = 0
      addEventListener('competent:mount', () => {
        if (++mounts === count) requestAnimationFrame(() => setTimeout(() => resolve(performance.now())))
      })
    })
  window.awake = whenAwake()
}

async function open(name) {
  const page = await browser.newPage()
  await page.addInitScript(watchMounts, COUNT)
  await page.goto(`http://127.0.0.1:${server.address().port}/${name}.html`)
  return page
}

const times = { islands: [], elements: [] }
for (let run = 0; run < 9; run++)
  for (const name in times) {
    const page = await open(name)
    times[name].push(await page.evaluate('awake'))
    await page.close()
  }
const [islands, elements] = Object.values(times).map(median)
table('Milliseconds from the request until 1,000 counters are awake and drawn, as the median of nine runs', [
  { islands, 'custom elements': elements, ratio: elements / islands },
])

const page = await open('elements')
await page.evaluate('awake')
const session = await page.context().newCDPSession(page)
async function memory(When) {
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 500)))
  for (let times = 0; times < 3; times++) await session.send('HeapProfiler.collectGarbage')
  const { usedSize } = await session.send('Runtime.getHeapUsage')
  const { nodes } = await session.send('Memory.getDOMCounters')
  const stylesheets = await page.evaluate(
    () =>
      new Set(
        [...document.querySelectorAll('x-counter')].flatMap((each) => each.shadowRoot.adoptedStyleSheets),
      ).size,
  )
  return { When, 'heap, KB': usedSize / 1000, nodes, stylesheets }
}
const fill = (html) =>
  page.evaluate(async (html) => {
    document.querySelector('main').innerHTML = html
    if (html) await whenAwake()
  }, html)
const rows = [await memory('awake')]
await fill('')
rows.push(await memory('removed'))
for (let round = 0; round < 5; round++) for (const html of [TAGS, '']) await fill(html)
rows.push(await memory('added and removed five more times'))
table('Memory for 1,000 custom elements', rows)

const script = readFileSync(join(dir, 'dist/browser/elements.js'))
table('Bytes of elements.js, with one component', [
  { minified: script.length, gzipped: gzipSync(script).length },
])
await browser.close()
server.close()
rmSync(dir, { recursive: true })
