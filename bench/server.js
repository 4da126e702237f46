// The middleware beside the same one on other parsers, and its memory. An argument is a real HTML file to serve.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { get } from 'node:http'
import { setTimeout } from 'node:timers/promises'
import { load, start } from './load.js'
import { median, table } from './measure.js'

const ROUNDS = 11
const [file = ''] = process.argv.slice(2)

const names = ['bare', 'competent', 'lol-html', 'htmlparser2']
const servers = await Promise.all(names.map((name) => start(name, file)))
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
    const rate = await load(server, 2000)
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

const fresh = await start('competent', file)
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
