// Edits under competent dev, on a site of 1,000 pages that uses Radix and lucide-react.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { dev } from '../dist/build/index.js'
import { launchChromium } from '../test/support/chromium.js'
import { openTimedTab, timeEdit } from './edits.js'
import { median, table } from './measure.js'
import { makePage } from './pages.js'

const root = mkdtempSync(join(tmpdir(), 'competent-bench-'))
const inTests = (name) => fileURLToPath(new URL(`../test/${name}`, import.meta.url))
function write(name, text) {
  mkdirSync(dirname(join(root, name)), { recursive: true })
  writeFileSync(join(root, name), text)
}

const island = readFileSync(inTests('fixtures/libraries/x-radix.jsx'), 'utf8')
const page = makePage(20_000, 10).replace('<x-card', '<x-radix client:load></x-radix><h6>Edit</h6>$&')
write('components/x-radix.jsx', island)
write(
  'components/x-card.jsx',
  'export default ({ title, children }) => <article><h2>{title}</h2>{children}</article>',
)
for (let n = 0; n < 1000; n++) write(`site/${n % 100}/${n}.html`, page)
symlinkSync(inTests('node_modules'), join(root, 'node_modules'), 'junction')
process.chdir(root)

const server = await dev({ port: 0 })
const browser = await launchChromium()
const tab = await openTimedTab(browser)
await tab.goto(`${server.url}0/0.html`)
await tab.waitForFunction(() => document.querySelector('[data-island-awake]'))
await tab.click('text=Second')

/** Milliseconds from saving a file until the tab shows `text`. Pauses vary, so that some edits meet a rebuild. */
async function edit(name, source, text, round) {
  await setTimeout([100, 300, 600, 1500][round % 4])
  return timeEdit(tab, text, () => write(name, source))
}

setFlagsFromString('--expose-gc')
const collect = runInNewContext('gc')
const memory = []
const times = { island: [], page: [] }
for (let round = 1; round <= 100; round++) {
  // The second panel shows only while the island has its state.
  const text = `Panel ${round}.`
  times.island.push(await edit('components/x-radix.jsx', island.replace('Panel two', text), text, round))
  if (round % 20 > 0) continue
  await setTimeout(3000)
  collect()
  const { heapUsed, rss } = process.memoryUsage()
  memory.push({ Edits: round, 'heap, MB': heapUsed / 1e6, 'resident, MB': rss / 1e6 })
}
for (let round = 1; round <= 20; round++)
  times.page.push(
    await edit('site/0/0.html', page.replace('>Edit<', `>Edit ${round}.<`), `Edit ${round}.`, round),
  )

await Promise.all([browser.close(), server.close()])
rmSync(root, { recursive: true })
table(
  'Milliseconds until an edit shows',
  Object.entries(times).map(([name, all]) => ({
    'Edit to': name,
    median: median(all),
    slowest: Math.max(...all),
  })),
)
table("The server's memory", memory)
