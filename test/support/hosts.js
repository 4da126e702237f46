// One application on each real host, in that host's own idiom, with or without the middleware.
import { once } from 'node:events'
import { connect, createServer } from 'node:http2'
import { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { setImmediate } from 'node:timers/promises'
import serverlessExpress from '@codegenie/serverless-express'
import middie from '@fastify/middie'
import { getRequestListener } from '@hono/node-server'
import express from 'express'
import Fastify from 'fastify'
import { Hono } from 'hono'
import Koa from 'koa'
import serverless from 'serverless-http'
import { ask, listen } from './servers.js'

async function* slowly(parts) {
  for (const part of parts) yield await setImmediate(part)
}
const bodyOf = ({ parts, how }) => (how === 'end' ? Buffer.concat(parts) : Readable.from(slowly(parts)))

function writeRaw(answer, response) {
  const { status, headers, parts, how } = answer
  response.writeHead(status, headers)
  if (how === 'flush') response.flushHeaders()
  if (how === 'pipe') return bodyOf(answer).pipe(response)
  for (const part of how === 'end' ? [] : parts.slice(0, -1)) response.write(part)
  response.end(how === 'end' ? bodyOf(answer) : parts.at(-1))
}

const plain = (pages, answerFor) => (request, response) => {
  const application = () => writeRaw(answerFor(request.url), response)
  return pages ? pages.node(request, response, application) : application()
}

const inExpress = (pages, answerFor) =>
  express()
    .use(pages?.node ?? ((_, __, next) => next()))
    .use(({ url }, response) => {
      const answer = answerFor(url)
      if (answer.how !== 'end') return writeRaw(answer, response)
      for (const [name, value] of Object.entries(answer.headers)) response.setHeader(name, value)
      response.status(answer.status).send(bodyOf(answer))
    })

function inFastify(pages, answerFor, options) {
  const app = Fastify(options)
  if (pages && options) app.register(middie).after(() => app.use(pages.node))
  else if (pages) app.addHook('onRequest', (request, reply, done) => pages.node(request.raw, reply.raw, done))
  return app.get('/*', ({ url }, reply) => {
    const answer = answerFor(url)
    return reply.code(answer.status).headers(answer.headers).send(bodyOf(answer))
  })
}

const overHttp = (origin) => (path, options) => ask(origin, path, options)

async function overHttp2(server, atEnd) {
  if (!server.listening) await once(server.listen(0, '127.0.0.1'), 'listening')
  const client = connect(`http://127.0.0.1:${server.address().port}`)
  atEnd(() => {
    client.destroy()
    server.close()
  })
  return async (path, { method = 'GET', headers: sent } = {}) => {
    const stream = client.request({ ':path': path, ':method': method, ...sent })
    const [headers] = await once(stream, 'response')
    return { status: headers[':status'], headers, bytes: await buffer(stream) }
  }
}

/** As API Gateway's REST API calls a function. */
const asLambda =
  (handler) =>
  async (path, { method = 'GET', headers = {} } = {}) => {
    const multiValueHeaders = Object.fromEntries(Object.entries(headers).map(([name, one]) => [name, [one]]))
    const event = { path, httpMethod: method, headers, multiValueHeaders }
    const result = await handler({ ...event, requestContext: { stage: 'a', identity: {} } }, {})
    const all = Object.entries({ ...result.headers, ...result.multiValueHeaders })
    return {
      status: result.statusCode,
      headers: Object.fromEntries(all.map(([name, value]) => [name, `${value}`])),
      bytes: Buffer.from(result.body, result.isBase64Encoded ? 'base64' : 'utf8'),
    }
  }

/** Each takes the middleware or nothing, a function from a URL to an answer, and `atEnd`. It gives a client. */
export const HOSTS = {
  'node:http': async (pages, answerFor, atEnd) => overHttp(await listen(plain(pages, answerFor), atEnd)),
  'node:http2': (pages, answerFor, atEnd) => overHttp2(createServer(plain(pages, answerFor)), atEnd),
  Express: async (pages, answerFor, atEnd) => overHttp(await listen(inExpress(pages, answerFor), atEnd)),
  async Fastify(pages, answerFor, atEnd) {
    const app = inFastify(pages, answerFor)
    atEnd(() => app.close())
    return overHttp(await app.listen({ host: '127.0.0.1', port: 0 }))
  },
  async 'Fastify with HTTP/2 and middie'(pages, answerFor, atEnd) {
    const app = inFastify(pages, answerFor, { http2: true })
    await app.listen({ host: '127.0.0.1', port: 0 })
    return overHttp2(app.server, atEnd)
  },
  "Fastify's inject"(pages, answerFor) {
    const app = inFastify(pages, answerFor)
    return async (url, options) => {
      const { statusCode: status, headers, rawPayload: bytes } = await app.inject({ url, ...options })
      return { status, headers, bytes }
    }
  },
  async Koa(pages, answerFor, atEnd) {
    // Koa logs a client that leaves as soon as it has the length that it was promised.
    const app = Object.assign(new Koa(), { silent: true })
    if (pages) app.use(({ req, res }, next) => new Promise((go) => pages.node(req, res, go)).then(next))
    app.use((context) => {
      const answer = answerFor(context.url)
      context.body = bodyOf(answer)
      context.status = answer.status
      context.set(answer.headers)
    })
    return overHttp(await listen(app.callback(), atEnd))
  },
  async Hono(pages, answerFor, atEnd) {
    const app = new Hono()
    if (pages)
      app.use(async (c, next) => {
        c.res = await pages.fetch(c.req.raw, () => next().then(() => c.res))
      })
    app.get('*', (c) => {
      const answer = answerFor(c.req.path)
      const body = answer.how === 'end' ? bodyOf(answer) : ReadableStream.from(slowly(answer.parts))
      return c.body(body, answer.status, answer.headers)
    })
    return overHttp(await listen(getRequestListener(app.fetch, { overrideGlobalObjects: false }), atEnd))
  },
  'serverless-http': (pages, answerFor) =>
    asLambda(serverless(inExpress(pages, answerFor), { binary: true })),
  '@codegenie/serverless-express': (pages, answerFor) =>
    asLambda(
      serverlessExpress({
        app: inExpress(pages, answerFor),
        binarySettings: { isBinary: () => true },
        log: { debug() {}, error() {} },
      }),
    ),
}
