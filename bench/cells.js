// Times one feature through each interface of one checkout, for breadth.js. It is a process, so that checkouts share no Preact.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import MarkdownIt from 'markdown-it'
import { componentFiles, FEATURES, inputOf } from './features.js'
import { folderWith, writeFiles } from './folder.js'

const [checkout, name] = process.argv.slice(2)
const feature = FEATURES[name]
const { keys, format = 'html', shows = 'class="card"' } = feature
const extension = format === 'html' ? 'html' : 'md'
const load = (...path) => import(pathToFileURL(join(...path)))

const folder = folderWith({ ...componentFiles(keys), 'package.json': '{ "type": "module" }' })
process.chdir(folder)
process.on('exit', () => rmSync(folder, { recursive: true }))
mkdirSync('node_modules')
symlinkSync(checkout, 'node_modules/competent', 'junction')
symlinkSync(join(checkout, 'node_modules/preact'), 'node_modules/preact', 'junction')

const library = await load(checkout, 'dist/index.js')
const components = {}
for (const key of keys) components[key] = (await load(folder, `components/${key}.js`)).default

const markdown = new MarkdownIt({ html: true })

/** Each prepares an input, and returns the function to time. That returns the last page's output. */
const INTERFACES = {
  renderer({ page }) {
    const renderer = library.createRenderer(components, { format })
    if (name !== 'deferred parts') return async () => (await renderer.render(page)).html
    return () => new Response(new Blob([page]).stream().pipeThrough(renderer.stream())).text()
  },
  rule({ page }) {
    const rule = library.competent(components, { format })
    return () => library.Replaceable.replace(new library.Replaceable(rule), page)
  },
  async build({ pages }) {
    const { build } = await load(checkout, 'dist/build/index.js')
    const input = `site-${pages.length}`
    const options = { input, workers: 0 }
    if (name === 'convert') options.convert = { '.md': (text) => `<!doctype html>${markdown.render(text)}` }
    if (name === 'generate')
      options.generate = () => pages.map((content, at) => ({ path: `${at}.html`, content }))
    const sources = options.generate ? [] : pages.map((page, at) => [`${at}.${extension}`, page])
    writeFiles(input, { 'robots.txt': '', ...Object.fromEntries(sources) })
    return async () => {
      for (const old of ['dist', '.competent']) rmSync(old, { recursive: true, force: true })
      assert.deepEqual((await build(options)).failures, [])
      return readFileSync(`dist/0.${options.convert ? 'html' : extension}`, 'utf8')
    }
  },
  async createSite({ pages }) {
    const site = await (await load(checkout, 'dist/build/index.js')).createSite()
    return async () => {
      const rendered = await Promise.all(
        pages.map((page, at) => site.render(page, { path: `${at}.${extension}` })),
      )
      return (await site.link(rendered)).pages[0]
    }
  },
  async middleware({ page }) {
    const { createMiddleware } = await load(checkout, 'dist/server/index.js')
    const pages = await createMiddleware({ islands: keys.filter((key) => key === 'x-counter') })
    const bytes = Buffer.from(page)
    const headers = { 'content-type': 'text/html; charset=utf-8', 'content-length': bytes.length }
    const application = () => new Response(bytes, { headers })
    return async () =>
      Buffer.from(await (await pages.fetch(new Request('http://a/'), application)).arrayBuffer())
  },
  render({ page }) {
    const file = `page.${extension}`
    const command = [
      join(checkout, 'dist/cli/main.js'),
      'render',
      file,
      ...(name === 'regions' ? ['--update'] : []),
    ]
    return () => {
      writeFileSync(file, page)
      const printed = execFileSync(process.execPath, command, { maxBuffer: Infinity, stdio: 'pipe' })
      return name === 'regions' ? readFileSync(file) : printed
    }
  },
}

const ROUND_MILLISECONDS = 60
const prepared = new Map()

/** The milliseconds of one run. The first call for a cell also prepares it, and checks its output. */
async function time({ through, times }) {
  const cell = `${through} ${times}`
  if (!prepared.has(cell)) {
    prepared.set(cell, await INTERFACES[through](inputOf(feature, times)))
    assert.ok((await prepared.get(cell)()).includes(shows), `${name} through ${through} lacks ${shows}`)
  }
  const start = performance.now()
  let runs = 0
  // A search makes V8 join a string that was left in pieces.
  do runs += Number((await prepared.get(cell)()).includes('<'))
  while (performance.now() - start < ROUND_MILLISECONDS)
  return (performance.now() - start) / runs
}

process.on('disconnect', process.exit).on('message', (cell) =>
  time(cell).then(
    (milliseconds) => process.send({ milliseconds }),
    ({ message }) => process.send({ problem: message }),
  ),
)
