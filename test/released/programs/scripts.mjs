import { mkdirSync, writeFileSync } from 'node:fs'
import competent, {
  code,
  createRenderer,
  makeComponentsScript,
  makeLoaderScript,
  writeAssets,
} from 'competent'
import * as preact from 'preact'
import restream from 'restream'
import Counter from './counter.mjs'

const { Replaceable } = restream
const options = { map: { '../counter.mjs': ['x-counter'] }, props: { step: code('2 * 5') } }
const { html, exported } = await createRenderer({ 'x-counter': Counter }).render(
  '<x-counter :start="start" client:load />',
  { data: { start: new Date(5) } },
)
const marked = []
const rule = competent(
  {
    'x-counter'(props) {
      props.export()
      return preact.h(Counter, props)
    },
  },
  { markExported: (key, id, props, children) => marked.push({ key, id, props, children }) },
)
const ruled = await Replaceable.replace(new Replaceable(rule), '<x-counter start="5" />')

const pages = {
  loader: [html, makeLoaderScript(options)],
  external: [html, makeLoaderScript({ ...options, externalAssets: './runtime' })],
  listed: [html, makeComponentsScript(exported, { ...options, split: true })],
  rule: [ruled, makeComponentsScript(marked, { ...options, includeH: true, preact: 'preact' })],
  lazy: [
    ruled,
    makeComponentsScript(marked, { ...options, io: { rootMargin: '0' }, externalAssets: './runtime' }),
  ],
  byHand: [
    ruled,
    `import * as preact from 'preact'
     import Counter from '../counter.mjs'
     import { init, makeIo, start } from './runtime/__competent-lib.js'
     const meta = { key: 'x-counter', id: 'c1' }
     const { el, parent } = init(meta.id, meta.key)
     let view
     el.render = () => { view = start(meta, Counter, view, el, parent, { start: 5, step: 10 }, [], preact) }
     el.render.meta = meta
     makeIo().observe(el)`,
  ],
}
await writeAssets('made/runtime')
mkdirSync('public')
for (const [name, [body, script]] of Object.entries(pages)) {
  writeFileSync(`made/${name}.js`, script)
  writeFileSync(
    `public/${name}.html`,
    `<!doctype html><body>${body}<script type="module" src="${name}.js"></script>`,
  )
}
console.log(JSON.stringify(Object.keys(pages)))
