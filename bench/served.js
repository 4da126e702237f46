// One server of server.js, in a process of its own.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { createMiddleware } from '../dist/server/index.js'
import { makeCard, makePage, withCards } from './pages.js'
import { lolHtml, peers } from './peers.js'

const [name, file] = process.argv.slice(2)
const page = Buffer.from(file ? withCards(readFileSync(file, 'utf8'))[0] : makePage(56_000, 10))

async function competent() {
  const components = mkdtempSync(join(tmpdir(), 'competent-bench-'))
  writeFileSync(join(components, 'x-card.js'), `import { h } from 'preact'\nexport default (${makeCard})(h)`)
  const { node } = await createMiddleware({ components })
  rmSync(components, { recursive: true })
  return node
}

/** The peers are spared all else that the middleware does: they get the body whole, and mend no header. */
const rewriting = (rewrite) => (_, response, next) => {
  const { end } = response
  response.end = async (body) => end.call(response, await rewrite(body))
  next()
}

const middleware = await {
  bare: () => (_, __, next) => next(),
  competent,
  'lol-html': () => rewriting(lolHtml),
  htmlparser2: () => rewriting((body) => peers.htmlparser2(body.toString())),
}[name]()

function* large() {
  for (let sent = 0; sent < 100e6; sent += page.length) yield page
}

const server = createServer((request, response) =>
  middleware(request, response, () => {
    response.writeHead(200, { 'content-type': 'text/html; charset=utf-8' })
    if (request.url === '/large') Readable.from(large()).pipe(response)
    else response.end(page)
  }),
).listen(0, '127.0.0.1', () => process.send(server.address().port))

process.on('disconnect', process.exit).on('message', () => {
  globalThis.gc()
  const { rss, heapUsed, arrayBuffers } = process.memoryUsage()
  process.send({ resident: rss / 1e6, 'heap and buffers': (heapUsed + arrayBuffers) / 1e6 })
})
