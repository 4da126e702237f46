// Writes dist/index.html, and the script that mounts its exported components when they come into view.
import { cp, readFile, writeFile } from 'node:fs/promises'
import { competent, makeComponentsScript, Replaceable, writeAssets } from 'competent'
import { h } from 'preact'
import Like from './components/like.js'

const exported = []

const rule = competent(
  {
    'x-like'({ export: exportIt, count }) {
      exportIt()
      return h(Like, { count })
    },
  },
  { markExported: (key, id, props, children) => exported.push({ key, id, props, children }) },
)
const html = await Replaceable.replace(new Replaceable(rule), await readFile('page.html', 'utf8'))
const script = makeComponentsScript(exported, {
  map: { './components/like.js': ['x-like'] },
  io: true,
  split: true,
  externalAssets: true,
})

await writeAssets('dist')
await writeFile('dist/index.html', html)
await writeFile('dist/page.js', script)

// The page's import map stands in for a bundler.
await cp('components', 'dist/components', { recursive: true })
await cp(new URL(import.meta.resolve('preact')), 'dist/preact.js')
await cp(new URL(import.meta.resolve('preact/hooks')), 'dist/preact-hooks.js')
