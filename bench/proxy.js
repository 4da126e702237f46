// The proxy's processor time beside that of a bare proxy on node:http, and its memory. An argument is a real HTML file.
import assert from 'node:assert/strict'
import { load, start } from './load.js'
import { median, table } from './measure.js'

const ROUNDS = 11
const COUNT = 2000
const [file = ''] = process.argv.slice(2)
const upstream = await start('bare', file)
const proxies = await Promise.all(['bare proxy', 'proxy'].map((name) => start(name, file, upstream.port)))

const pages = [
  ['no tags, with a length', '/plain?length'],
  ['no tags, chunked', '/plain'],
  ['ten tags, with a length', '/?length'],
].map(([label, path]) => ({ label, path, samples: proxies.map(() => []) }))
for (const { path } of pages) {
  const [direct, ours] = await Promise.all(
    [upstream, proxies[1]].map(async ({ port }) => (await fetch(`http://127.0.0.1:${port}${path}`)).text()),
  )
  assert.ok(
    path.startsWith('/plain') ? ours === direct : ours.includes('<article class="card">'),
    'the page is wrong',
  )
}
// The pages take turns too, since a process costs more for each request while it is young.
for (let round = 0; round <= ROUNDS; round++)
  for (const { path, samples } of pages)
    for (const [index, proxy] of proxies.entries()) {
      const before = await proxy.cpu()
      await load(proxy, COUNT, path)
      if (round > 0) samples[index].push(((await proxy.cpu()) - before) / COUNT)
    }
const rows = pages.map(({ label, samples }) => {
  const [bare, own] = samples.map(median)
  return { Page: label, 'bare proxy': bare, competent: own, 'times as much': own / bare }
})
table('Microseconds of processor time for a request', rows)

const steps = []
for (let done = 10_000; done <= 50_000; done += 10_000) {
  await load(proxies[1], 10_000, done % 20_000 ? '/' : '/?length')
  steps.push({ Requests: done, ...(await proxies[1].memory()) })
}
table('Megabytes', steps)
for (const server of [upstream, ...proxies]) server.stop()
