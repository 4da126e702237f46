// Memory over a long stream, and time for one long token in small chunks.
import assert from 'node:assert/strict'
import { h } from 'preact'
import { createRenderer } from '../dist/render/index.js'
import { measure, table } from './measure.js'
import { makeCard, makePage } from './pages.js'

const renderer = createRenderer({ 'x-card': makeCard(h) })

async function pump(chunks) {
  let bytes = 0
  for await (const chunk of ReadableStream.from(chunks).pipeThrough(renderer.stream())) bytes += chunk.length
  return bytes
}

function* pieces(bytes, size, times = 1) {
  for (let round = 0; round < times; round++) {
    for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size)
  }
}

const page = makePage(1_000_000, 200)
const expected = Buffer.byteLength((await renderer.render(page)).html) * 1000
const start = performance.now()
assert.equal(await pump(pieces(Buffer.from(page), 65_536, 1000)), expected)
table('1 GB with 200,000 instances, in chunks of 64 KB', [
  {
    seconds: (performance.now() - start) / 1000,
    'peak resident MB': (process.resourceUsage().maxRSS * 1024) / 1e6,
  },
])

const rows = []
for (const [Token, around] of Object.entries({
  script: '<script>%</script>',
  comment: '<!--%-->',
  attribute: '<i title="%">',
  "a component's attribute": '<x-card title="%"/>',
})) {
  const run = (megabytes) => {
    const bytes = Buffer.from(around.replace('%', 'a < b - c '.repeat(megabytes * 100_000)))
    return async () => String(await pump(pieces(bytes, 1024)))
  }
  const result = await measure({ '1 MB': run(1), '10 MB': run(10) })
  rows.push({ Token, ...result, growth: result['10 MB'] / result['1 MB'] })
}
table('Milliseconds for one token in chunks of 1 KB', rows)
