// competent/markup beside html-react-parser, from a string to vnodes.
import assert from 'node:assert/strict'
import parse from 'html-react-parser'
import { renderToString } from 'preact-render-to-string'
import { toVNodes } from '../dist/markup/index.js'
import { measure, table } from './measure.js'
import { makePage } from './pages.js'
import { Card, reactParserOptions } from './peers.js'

const options = { components: { 'x-card': Card }, trusted: true }
const rows = []
for (const [bytes, count] of [
  [1000, 1],
  [56_000, 10],
  [940_000, 50],
]) {
  const html = /<main>(.*)<\/main>/s.exec(makePage(bytes, count))[1]
  const convert = {
    toVNodes: () => toVNodes(html, options),
    'html-react-parser': () => parse(html, reactParserOptions),
  }
  assert.ok(
    renderToString(convert.toVNodes()) === renderToString(convert['html-react-parser']()),
    'the outputs differ',
  )
  const result = await measure(
    Object.fromEntries(Object.entries(convert).map(([name, run]) => [name, () => String(run().length)])),
  )
  rows.push({
    KB: Buffer.byteLength(html) / 1000,
    ...result,
    'times as fast': result['html-react-parser'] / result.toVNodes,
  })
}
table('Milliseconds from markup to vnodes', rows)
