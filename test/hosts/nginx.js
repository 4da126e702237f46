// What the guide's nginx block has to pass on, tried with an application that can hold a stream and speak WebSocket.
import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { on, once } from 'node:events'
import { createServer } from 'node:http'
import { get } from 'node:https'
import { text } from 'node:stream/consumers'
import { createGunzip } from 'node:zlib'
import { WebSocket, WebSocketServer } from 'ws'

/** nginx listens on the port `secure`, and the proxy behind it asks the port `upstream`. */
export async function checkNginx(secure, upstream) {
  let held
  const application = createServer(({ url, headers }, response) => {
    const caching = url.includes('public') ? 'public, max-age=600' : 'private'
    response.setHeader('cache-control', caching).setHeader('content-type', 'text/html')
    if (!url.includes('stream'))
      return response.end(`${headers.host} ${headers['x-forwarded-prefix']} ${randomUUID()}`)
    response.write('<!doctype html><body><p>first</p>')
    held = response
  })
  new WebSocketServer({ server: application }).on('connection', (socket) =>
    socket.on('message', (message) => socket.send(`${message}!`)),
  )
  await once(application.listen(upstream, '127.0.0.1'), 'listening')
  const options = { rejectUnauthorized: false, signal: AbortSignal.timeout(20_000) }
  const open = async (path, headers) =>
    (await once(get(`https://127.0.0.1:${secure}${path}`, { ...options, headers }), 'response'))[0]

  const pageOf = async (host) => text(await open('/public', { host, 'x-forwarded-prefix': '/visitors' }))
  const [a, b, again] = [
    await pageOf('a.localhost'),
    await pageOf('b.localhost'),
    await pageOf('a.localhost'),
  ]
  assert.match(a, /^a.localhost undefined /)
  assert.match(b, /^b.localhost undefined /)
  assert.equal(again, a)

  for (const path of ['/stream', '/public-stream'])
    for (const coding of ['identity', 'gzip']) {
      const response = await open(`${path}?${coding}`, { 'accept-encoding': coding })
      assert.equal(response.headers['content-encoding'] ?? 'identity', coding)
      let start = ''
      const body = coding === 'gzip' ? response.pipe(createGunzip()) : response
      for await (const [bytes] of on(body, 'data', options)) {
        start += bytes
        if (start.includes('first')) break
      }
      held.end()
    }

  const socket = new WebSocket(`wss://127.0.0.1:${secure}/public`, {
    ...options,
    headers: { host: 'a.localhost' },
  })
  await once(socket, 'open')
  socket.send('tea')
  assert.equal(`${await once(socket, 'message').then(([message]) => message)}`, 'tea!')
  socket.terminate()
  application.close().closeAllConnections()
  console.log("Two hosts are cached apart, a stream's start arrives before its end, and a WebSocket passes.")
}
