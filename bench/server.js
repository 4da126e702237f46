// The middleware beside the same one on other parsers, and its memory.
// An argument is a real HTML file to serve, or another built checkout to compare with.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { statSync } from 'node:fs'
import { get } from 'node:http'
import { resolve } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { load, start } from './load.js'
import { median, table } from './measure.js'

/** Many short rounds, so that a slow spell of the machine meets each server alike. */
const ROUNDS = 101
const args = process.argv.slice(2)
const other = args.find((path) => statSync(path).isDirectory())
const file = args.find((path) => path !== other) ?? ''
const PATHS = { 'with a length': '/?length', 'writeHead and one end, with no length': '/' }

const names = other ? ['bare', 'competent', other] : ['bare', 'competent', 'lol-html', 'htmlparser2']
const servers = await Promise.all(
  names.map((name) => (name === other ? start('competent', file, resolve(other)) : start(name, file))),
)
const [, ours] = servers
const [, ...pages] = await Promise.all(
  servers.map(async ({ port }) => (await fetch(`http://127.0.0.1:${port}/`)).text()),
)
assert.ok(
  pages.every((page) => page === pages[0] && page.includes('<article class="card">')),
  'the pages differ',
)

const rows = []
for (const [row, path] of Object.entries(PATHS)) {
  const rates = names.map(() => [])
  for (let round = 0; round <= ROUNDS; round++)
    for (const [index, server] of servers.entries()) {
      const rate = await load(server, 300, path)
      if (round > 0) rates[index].push(rate)
    }
  const ratios = rates.map((theirs) => median(rates[1].map((own, round) => own / theirs[round])))
  rows.push({
    'A page that is sent': row,
    ...Object.fromEntries(names.map((name, index) => [name, median(rates[index])])),
    'against the faster other': Math.min(...ratios.slice(2)),
    'share of bare': ratios[0],
  })
}
table('Requests a second', rows)
if (other) process.exit()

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
