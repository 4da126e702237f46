// The middleware beside the same one on other parsers, and its memory. An argument is a real HTML file to serve.
import assert from 'node:assert/strict'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { get } from 'node:http'
import { connect } from 'node:net'
import { setTimeout } from 'node:timers/promises'
import { median, table } from './measure.js'

const CONNECTIONS = 16
const ROUNDS = 7

async function start(name) {
  const child = fork(new URL('served.js', import.meta.url), [name, ...process.argv.slice(2)], {
    execArgv: ['--expose-gc'],
  })
  const [port] = await once(child, 'message')
  const memory = async () => child.send('memory') && (await once(child, 'message'))[0]
  return { port, memory, stop: () => child.kill() }
}

/** Requests a second. The client reads no more of a response than its end, so that it costs little. */
async function load({ port }, count) {
  let left = count
  const began = performance.now()
  const run = async () => {
    const socket = connect(port, '127.0.0.1').setNoDelay()
    const ask = () =>
      left-- > 0 ? socket.write('GET / HTTP/1.1\r\nHost: localhost\r\n\r\n') : socket.destroy()
    let tail = ''
    socket.on('connect', ask).on('data', (bytes) => {
      tail = (tail + bytes.toString('latin1', Math.max(0, bytes.length - 7))).slice(-7)
      if (tail === '\r\n0\r\n\r\n') ask()
    })
    await once(socket, 'close')
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, run))
  return (count * 1000) / (performance.now() - began)
}

const names = ['bare', 'competent', 'lol-html', 'htmlparser2']
const servers = await Promise.all(names.map(start))
const [, ours] = servers
const [, ...pages] = await Promise.all(
  servers.map(async ({ port }) => (await fetch(`http://127.0.0.1:${port}/`)).text()),
)
assert.ok(
  pages.every((page) => page === pages[0] && page.includes('<article class="card">')),
  'the pages differ',
)

const rates = names.map(() => [])
for (let round = 0; round <= ROUNDS; round++)
  for (const [index, server] of servers.entries()) {
    const rate = await load(server, 1000)
    if (round > 0) rates[index].push(rate)
  }
const [bare, own, ...others] = rates.map(median)
table('Requests a second', [
  {
    ...Object.fromEntries(names.map((name, index) => [name, median(rates[index])])),
    'against the faster peer': own / Math.max(...others),
    'share of bare': own / bare,
  },
])

const steps = []
for (let done = 10_000; done <= 50_000; done += 10_000) {
  await load(ours, 10_000)
  steps.push({ Requests: done, ...(await ours.memory()) })
}
table('Megabytes', steps)
for (const server of servers) server.stop()

const fresh = await start('competent')
await load(fresh, 100)
const idle = await fresh.memory()
const [response] = await once(get(`http://127.0.0.1:${fresh.port}/large`), 'response')
const most = { ...idle }
let read = 0
for await (const { length } of response) {
  const isDue = (read + length) >> 22 !== read >> 22
  read += length
  if (!isDue) continue
  await setTimeout(100)
  for (const [name, value] of Object.entries(await fresh.memory())) most[name] = Math.max(most[name], value)
}
table(`Megabytes, with a slow reader of ${Math.round(read / 1e6)} MB`, [
  { Server: 'idle', ...idle },
  { Server: 'at most', ...most },
])
fresh.stop()
