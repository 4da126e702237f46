// Taking server code out: each canary is gone or fails the build, and the browser's code renders what it did.
import assert from 'node:assert/strict'
import { transformSync } from 'esbuild'
import fc from 'fast-check'
import * as preact from 'preact'
import { renderToString } from 'preact-render-to-string'
import { withoutServerCode } from '../../build/compile/browser/server-code/index.js'
import { component, declarations } from '../support/canaries.js'

function rendered(source, files) {
  const load = (text) => {
    const { code } = transformSync(text, { loader: 'tsx', format: 'cjs', jsxFactory: 'h' })
    const module = { exports: {} }
    const require = (id) => (id === 'preact' ? preact : load(files[`${id.slice(2)}.ts`]))
    new Function('module', 'require', 'h', code)(module, require, preact.h)
    return module.exports
  }
  return renderToString(preact.h(load(source).default))
}

export const input = declarations
export const batch = 50

export async function check(list) {
  const { source: typed, files, secrets } = component('a', list)
  // Every other one is plain JavaScript, where an enum would be no more than a call.
  const isPlain = list.length % 2 === 0 && list.every(({ kind }) => kind !== 'enum')
  const source = isPlain ? transformSync(typed, { loader: 'tsx', jsx: 'preserve' }).code : typed
  const { code, leaks } = withoutServerCode({ path: isPlain ? 'a.jsx' : 'a.tsx', source })
  const named = leaks.map(({ problem }) => /(?:needs|reads) #?([a-z]+)/.exec(problem)[1])
  assert.deepEqual(named.sort(), secrets.flatMap(({ name, fails }) => (fails ? name : [])).sort())
  if (leaks.length > 0) return
  assert.equal(rendered(code, files), rendered(source, files))
  assert.equal(code.split('\n').length, source.split('\n').length)
  for (const { canary } of secrets) assert.ok(!code.includes(canary), `${canary} stays`)
}

export const piece = fc.constantFrom('this.a;', 'b;', 'this[b];', 'A.c;', '{ const d = b };')
export const run = (text) =>
  withoutServerCode({
    path: 'a.tsx',
    source: `const b = 1; export default class A { a = 1; static c = 1; serverRender() { ${text} } render() { ${text} } }`,
  })
