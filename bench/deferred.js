// What a deferred part of 2 s costs a visitor on a slow network, in a page with a layout.
import { rmSync } from 'node:fs'
import { createMiddleware } from '../dist/server/index.js'
import { launchChromium } from '../test/support/chromium.js'
import { cwd, write } from './builds.js'
import { median, table } from './measure.js'
import { COUNTER } from './pages.js'
import { serveSlowly, visit } from './visiting.js'

const RUNS = 5
write('islands/x-counter.jsx', COUNTER)
write('x-slow.jsx', "export default () => new Promise((resolve) => setTimeout(resolve, 2000, 'Done'))")
write(
  'x-layout.jsx',
  'export default ({ children }) => <html><head><link rel="icon" href="data:," /><title>t</title></head><body><main>{children}</main></body></html>',
)
const PARTS = { without: '', deferred: '<x-slow server:defer><p slot="fallback">Wait</p></x-slow>' }
const pages = await createMiddleware({ components: cwd })
const listener = (request, response) =>
  pages.node(request, response, () => {
    const part = Object.values(PARTS)[request.url.slice(1)]
    response.setHeader('content-type', 'text/html; charset=utf-8')
    response.end(`<!doctype html><x-layout><h1>Count</h1>${part}<x-counter client:load /></x-layout>`)
  })

const browser = await launchChromium()
const rows = []
for (const protocol of ['HTTP/2', 'HTTP/1.1']) {
  const origin = await serveSlowly(listener, protocol)
  for (const What of ['First paint', 'A click is answered']) {
    const times = Object.keys(PARTS).map(() => [])
    for (let round = 0; round < RUNS; round++)
      for (const [at, list] of times.entries())
        list.push(await visit(browser, `${origin}/${at}`, What.includes('click')))
    rows.push({
      What,
      Over: protocol,
      ...Object.fromEntries(Object.keys(PARTS).map((name, at) => [name, median(times[at])])),
    })
  }
}
table('Milliseconds from the start of a first visit', rows)
await browser.close()
rmSync(cwd, { recursive: true })
process.exit()
