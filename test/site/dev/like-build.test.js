// `dev` is never stale: after each of a run of file operations, the open tab shows what a fresh build gives.
import { cpSync, existsSync, rmSync } from 'node:fs'
import { posix } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { build } from '../../../dist/build/index.js'
import { serveFolder, useBrowser } from '../../support/browser.js'
import { project } from '../../support/project.js'

const newPage = useBrowser()

const script = (text) => ({ text, broken: 'export default (' })
const style = (selector) => ({ text: (n) => `${selector} { order: ${n} }`, broken: `${selector} { order: "` })

/** Each part of the site, the places where its file may be, and its text for a number. `to` gives a relative path. */
const PARTS = {
  island: {
    places: ['components/x-island.jsx', 'components/x-island.tsx', 'components/ui/x-island/index.jsx'],
    ...script(
      (n, to) => `import { useEffect, useState } from 'preact/hooks'
        import word from '${to('lib/word')}'
        import '${to('lib/island.css')}'
        export default function Island() {
          const [state, setState] = useState('asleep')
          useEffect(() => setState('awake'), [])
          return <b>island ${n} {word} {state}</b>
        }`,
    ),
  },
  list: {
    places: ['components/x-list.jsx', 'components/more/x-list.tsx', 'components/XList.js'],
    ...script(
      (n, to) => `import helper from '${to('components/_helper')}'
        import data from '${to('site/data.json')}'
        const posts = Object.keys(import.meta.glob('${to('site/posts/*.html')}', { query: '?raw' })).length
        const notes = Object.values(import.meta.glob('${to('notes/**/*.txt')}', { query: '?raw', import: 'default', eager: true }))
        export default () => <i>list ${n} {helper} {data} {posts} {notes.join()}</i>`,
    ),
  },
  word: {
    places: ['lib/word.ts', 'lib/word.js', 'lib/word/index.js'],
    ...script((n) => `export default 'word ${n}'`),
  },
  helper: {
    places: ['components/_helper.ts', 'components/_helper.js'],
    ...script((n) => `export default 'helper ${n}'`),
  },
  style: { places: ['lib/island.css'], ...style('b') },
  pageStyle: { places: ['site/page.css'], text: style('h1').text },
  data: { places: ['site/data.json'], text: (n) => `"data ${n}"`, broken: '{' },
  post: { places: ['site/posts/a.html', 'site/posts/b.html', 'site/c.html'], text: (n) => `post ${n}` },
  note: { places: ['notes/a.txt', 'notes/b.txt', 'notes/deep/c.txt'], text: (n) => `note ${n}` },
  page: {
    places: ['site/index.html'],
    text: (n) =>
      `<!doctype html><link rel="stylesheet" href="/page.css"><h1>page ${n}</h1><x-island client:load></x-island> <x-list></x-list>`,
    broken: '<!doctype html><x-list>',
  },
}

/** Runs in the tab. */
function look() {
  if (document.querySelector('vite-error-overlay')) return 'failed'
  if (!document.querySelector('h1')) return 'missing'
  const orders = [...document.querySelectorAll('h1, b')].map((node) => getComputedStyle(node).order)
  return `${document.body.textContent.replace(/\s+/g, ' ')} ${orders}`
}

async function freshBuild(site, tab) {
  const copy = project({})
  for (const folder of ['components', 'lib', 'notes', 'site'])
    if (existsSync(site.path(folder))) cpSync(site.path(folder), copy.path(folder), { recursive: true })
  if (
    (await build({ input: copy.path('site'), out: copy.path('dist'), components: copy.path('components') }))
      .failures.length > 0
  )
    return 'failed'
  if (!existsSync(copy.path('dist/index.html'))) return 'missing'
  await tab.goto(await serveFolder(copy.path('dist')))
  await tab.waitForFunction(() => !document.body.textContent.includes('asleep'))
  return tab.evaluate(look)
}

test('the open tab shows what a fresh build gives', async () => {
  const { SEED = 22, STEPS = 16 } = process.env
  const site = project({})
  let count = 0
  const present = (part) => part.places.filter((place) => existsSync(site.path(place)))
  const write = (part, place) => {
    const to = (path) => `./${posix.relative(posix.dirname(place), path)}`
    site.write({ [place]: part.text(++count, to) })
  }
  const remove = (part) => present(part).map((place) => rmSync(site.path(place)))
  const OPERATIONS = {
    edit: (part, place) => write(part, present(part)[0] ?? place),
    add: write,
    move: (part, place) => remove(part) && write(part, place),
    break: (part, place) => site.write({ [present(part)[0] ?? place]: part.broken ?? '' }),
    delete: remove,
  }
  for (const part of Object.values(PARTS)) write(part, part.places[0])
  const { url } = await site.dev()
  const [tab, other] = [await newPage(), await newPage()]
  await tab.goto(url)
  await tab.bringToFront()

  const done = []
  async function step(operation, name, place) {
    done.push(`${operation} ${name} ${place}`)
    OPERATIONS[operation](PARTS[name], place)
    const expected = await freshBuild(site, other)
    await expect
      .poll(() => tab.evaluate(look).catch(() => 'reloading'), { message: done.join('\n') })
      .toBe(expected)
    return expected
  }
  // Chance seldom gives these: a file that shadows an import, and an import that finds another file.
  await step('add', 'word', 'lib/word.js')
  await step('move', 'word', 'lib/word/index.js')
  await step('move', 'word', 'lib/word.ts')
  const steps = fc.tuple(
    fc.constantFrom('move', ...Object.keys(OPERATIONS)),
    fc.constantFrom('island', ...Object.keys(PARTS)),
    fc.nat(5),
  )
  for (const [operation, name, index] of fc.sample(steps, {
    seed: Number(SEED),
    numRuns: Number(STEPS),
    unbiased: true,
  })) {
    const place = PARTS[name].places[index % PARTS[name].places.length]
    // A failure would hide what the next steps do, so it is repaired first.
    if (/failed|missing/.test(await step(operation, name, place))) await step('move', name, place)
    else if (operation === 'delete') await step('add', name, place)
  }
}, 1_800_000)
