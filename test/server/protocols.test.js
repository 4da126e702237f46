// pages.node on hosts that have no HTTP/1.1 socket.
import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { connect, createServer } from 'node:http2'
import { text } from 'node:stream/consumers'
import Fastify from 'fastify'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { createMiddleware } from '../../dist/server/index.js'
import { page, project, temporaryFolder } from '../support/project.js'

const HTML = 'text/html; charset=utf-8'
const site = project(
  {
    'components/x-now.jsx': 'export default () => <b>Café</b>',
    'components/x-later.jsx': 'export default async () => <b>Café</b>',
  },
  temporaryFolder(),
)
let pages
beforeAll(async () => {
  pages = await createMiddleware({ components: site.path('components') })
})
afterAll(async () => {
  await pages.close()
  rmSync(site.dir, { recursive: true })
})

const SOURCES = ['<b>Café</b>', '<x-now />', '<x-later />']

test.each(SOURCES)('HTTP/2 sends a page with %s', async (source) => {
  const server = createServer((request, response) =>
    pages.node(request, response, () => response.writeHead(200, { 'content-type': HTML }).end(page(source))),
  )
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const client = connect(`http://127.0.0.1:${server.address().port}`)
  onTestFinished(() => {
    client.destroy()
    server.close()
  })
  expect(await text(client.request({ ':path': '/' }))).toBe(page('<b>Café</b>'))
})

test.each(SOURCES)("Fastify's inject gives a page with %s", async (source) => {
  const app = Fastify()
    .addHook('onRequest', (request, reply, done) => pages.node(request.raw, reply.raw, done))
    .get('/', (_, reply) => reply.type(HTML).send(page(source)))
  expect(await app.inject('/')).toMatchObject({ statusCode: 200, body: page('<b>Café</b>') })
})
