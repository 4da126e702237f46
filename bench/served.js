// One server of server.js or proxy.js, in a process of its own.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { Agent, createServer, request as send } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { pathToFileURL } from 'node:url'
import { listen } from '../build/project/live/listen.js'
import { makeCard, makePage, withCards } from './pages.js'

// For the middleware, the last argument is the checkout that it is taken from.
const [name, file, upstream] = process.argv.slice(2)
const plain = Buffer.from(file ? readFileSync(file) : makePage(56_000, 0))
const page = Buffer.from(file ? withCards(`${plain}`)[0] : makePage(56_000, 10))

async function withComponents(use) {
  const components = mkdtempSync(join(tmpdir(), 'competent-bench-'))
  writeFileSync(join(components, 'x-card.js'), `import { h } from 'preact'\nexport default (${makeCard})(h)`)
  return use(components).finally(() => rmSync(components, { recursive: true }))
}

function* large() {
  for (let sent = 0; sent < 100e6; sent += page.length) yield page
}

function application({ url }, response) {
  const body = url.startsWith('/plain') ? plain : page
  const length = url.endsWith('?length') && { 'content-length': body.length }
  response.writeHead(200, { 'content-type': 'text/html; charset=utf-8', ...length })
  if (url === '/large') Readable.from(large()).pipe(response)
  else response.end(body)
}

const serve = (listener) => listen(createServer(listener), 0)

/** The peers are spared all else that the middleware does: they get the body whole, and no length to correct. */
async function rewriting(rewrite) {
  const peers = await import('./peers.js')
  return serve((_, response) => {
    const { end } = response
    response.end = async (body) => end.call(response, await rewrite(peers, body))
    application({ url: '/' }, response)
  })
}

const agent = new Agent({ keepAlive: true })
const origin = await {
  bare: () => serve(application),
  'lol-html': () => rewriting(({ lolHtml }, body) => lolHtml(body)),
  htmlparser2: () => rewriting(({ peers }, body) => peers.htmlparser2(body.toString())),
  async competent() {
    const { createMiddleware } = await import(
      upstream ? pathToFileURL(join(upstream, 'dist/server/index.js')) : '../dist/server/index.js'
    )
    const { node } = await withComponents((components) => createMiddleware({ components }))
    return serve((request, response) => node(request, response, () => application(request, response)))
  },
  'bare proxy': () =>
    serve((request, response) => {
      const { method, url: path, headers } = request
      const relay = (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers))
      request.pipe(send({ host: '127.0.0.1', port: upstream, method, path, headers, agent }, relay))
    }),
  async proxy() {
    const { startProxy } = await import('../build/server/proxy/index.js')
    const target = `http://127.0.0.1:${upstream}`
    return (await withComponents((components) => startProxy(target, { components, port: 0 }))).origin
  },
}[name]()

process.send(new URL(origin).port)
process.on('disconnect', process.exit).on('message', (what) => {
  const { user, system } = process.cpuUsage()
  if (what === 'cpu') return process.send(user + system)
  globalThis.gc()
  const { rss, heapUsed, arrayBuffers } = process.memoryUsage()
  process.send({ resident: rss / 1e6, 'heap and buffers': (heapUsed + arrayBuffers) / 1e6 })
})
