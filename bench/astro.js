// The same site in Astro and in competent: build time, edit time and what a browser fetches.
import { execFileSync, spawn } from 'node:child_process'
import { existsSync, readFileSync, rmSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import { contentType } from '../build/shared/content-type.js'
import { launchChromium } from '../test/support/chromium.js'
import { freePort } from '../test/support/ports.js'
import { env, here, NODE, root, write } from './beside-astro.js'
import { openTimedTab, timeEdit } from './edits.js'
import { median, table } from './measure.js'
import { COUNTER, cardProps, cardText, makePage } from './pages.js'

const CARD = '<article class="card"><h2>{title}</h2><p>%</p><a href={href}>More</a></article>'
const source = makePage(20_000, 10)
const pieces = /<main>(.*)<\/main>/s.exec(source)[1].split(/<x-card.*?<\/x-card>/)
const cards = pieces.slice(1).map((_, n) => ({ ...cardProps(n), text: cardText(n) }))
const shell = (main, counter) =>
  `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>t</title></head><body><h1>Edit</h1>${main}<div style="height: 200vh"></div>${counter}</body></html>`

const tools = {
  competent: {
    cli: here('../dist/cli/main.js'),
    island: ['components/x-counter.jsx', COUNTER],
    page: [
      'site/0/index.html',
      shell(/<main>.*<\/main>/s.exec(source)[0], '<x-counter start="3" client:visible />'),
    ],
    write(count) {
      write(
        'competent/components/x-card.jsx',
        `export default ({ title, href, children }) => ${CARD.replace('%', '{children}')}`,
      )
      for (let n = 0; n < count; n++) write(`competent/site/${n}/index.html`, this.page[1])
    },
  },
  // Astro's quickest form: one route, with the HTML as strings that it need not parse, and Astro components as cards.
  Astro: {
    cli: here('astro/node_modules/astro/bin/astro.mjs'),
    island: ['src/Counter.jsx', COUNTER],
    page: [
      'src/pages/[n].astro',
      `---
import Card from '../Card.astro'
import Counter from '../Counter.jsx'
import { cards, count, pieces } from '../data.json'
export const getStaticPaths = () => Array.from({ length: count }, (_, n) => ({ params: { n: String(n) } }))
---
${shell('<main>{cards.map((card, n) => <><Card {...card}>{card.text}</Card><Fragment set:html={pieces[n + 1]} /></>)}</main>', '<Counter start={3} client:visible />')}`,
    ],
    write(count) {
      write(
        'Astro/astro.config.mjs',
        `import preact from '@astrojs/preact'
        export default { integrations: [preact()], devToolbar: { enabled: false }, vite: { server: { fs: { allow: ['../..'] } } } }`,
      )
      write(
        'Astro/src/Card.astro',
        `---\nconst { title, href } = Astro.props\n---\n${CARD.replace('%', '<slot />')}`,
      )
      write('Astro/src/data.json', JSON.stringify({ count, pieces, cards }))
      write(`Astro/${this.page[0]}`, this.page[1])
    },
  },
}

function buildTime(name) {
  const start = performance.now()
  execFileSync(NODE, [tools[name].cli, 'build'], { cwd: join(root, name), env, stdio: 'ignore' })
  return (performance.now() - start) / 1000
}

const browser = await launchChromium()
const awake = (tab) => tab.waitForSelector('[data-island-awake], astro-island:not([ssr])')

async function bytes(name) {
  let fetched = 0
  const server = createServer(({ url }, response) => {
    const path = join(root, name, 'dist', url.replace(/\/$/, '/index.html'))
    const body = existsSync(path) ? readFileSync(path) : ''
    if (url.endsWith('.js')) fetched += gzipSync(body).length
    response.writeHead(200, { 'content-type': contentType(path) }).end(body)
  }).listen(0, '127.0.0.1')
  const tab = await browser.newPage()
  await tab.goto(`http://127.0.0.1:${server.address().port}/0/`, { waitUntil: 'networkidle' })
  const inline = await tab.$$eval('script:not([src], [type*=json])', (all) =>
    all.map(({ text }) => text).join(''),
  )
  if (inline) fetched += gzipSync(inline).length
  const asleep = fetched
  await tab.click('button')
  await awake(tab)
  await tab.close()
  server.close()
  return [asleep, fetched]
}

async function editTimes(name) {
  const { cli, island, page } = tools[name]
  const port = await freePort()
  const args = [cli, 'dev', '--port', port, ...(name === 'Astro' ? ['--host', '127.0.0.1'] : [])]
  const server = spawn(NODE, args, { cwd: join(root, name), env, stdio: 'ignore' })
  await setTimeout(6000)
  const tab = await openTimedTab(browser)
  await tab.goto(`http://127.0.0.1:${port}/0/`, { waitUntil: 'networkidle' })
  await tab.click('button')
  await awake(tab)
  const medians = []
  let edits = 0
  for (const [[file, text], word, pause] of [
    [island, 'Clicks', 800],
    [island, 'Clicks', 4000],
    [page, 'Edit', 800],
  ]) {
    const times = []
    for (let round = 0; round < 21; round++) {
      const edit = `${word} ${++edits}.`
      await setTimeout(pause)
      times.push(await timeEdit(tab, edit, () => write(`${name}/${file}`, text.replace(word, edit))))
    }
    medians.push(median(times))
  }
  await tab.close()
  server.kill()
  return medians
}

const names = Object.keys(tools)
const rows = new Map()
const note = (What, name, value) => rows.set(What, { What, ...rows.get(What), [name]: value })
try {
  for (const count of [1, 1000]) {
    for (const name of names) {
      tools[name].write(count)
      // Astro reads the dependencies, to know which packages to bundle.
      write(`${name}/package.json`, readFileSync(here('astro/package.json')))
      write(`${name}/${tools[name].island[0]}`, COUNTER)
    }
    const rounds = Array.from({ length: 5 }, () => names.map(buildTime))
    for (const [at, name] of names.entries())
      note(`Build of ${count.toLocaleString('en')}, seconds`, name, median(rounds.map((round) => round[at])))
  }
  for (const name of names) {
    const labels = [
      'JavaScript before hydration, bytes',
      'After hydration, bytes',
      'Edit to the island every 0.8 s, ms',
      'Edit to the island every 4 s, ms',
      'Edit to the page every 0.8 s, ms',
    ]
    for (const [at, value] of [...(await bytes(name)), ...(await editTimes(name))].entries())
      note(labels[at], name, value)
  }
} finally {
  await browser.close()
  rmSync(root, { recursive: true, maxRetries: 5 })
}
table(`Pages of 20 KB with ten cards and a counter, on Node ${execFileSync(NODE, ['-v'])}`.trim(), [
  ...rows.values(),
])
