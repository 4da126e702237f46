// The oracle for entry points: what a browser makes of a generated page is the same, whichever way it was rendered.
import { rmSync } from 'node:fs'
import { setImmediate } from 'node:timers/promises'
import express from 'express'
import fc from 'fast-check'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { createSite } from '../../dist/build/index.js'
import { createMiddleware } from '../../dist/server/index.js'
import { serveFolder, useBrowser } from '../support/browser.js'
import { COUNTER, installed, project, run, temporaryFolder } from '../support/project.js'
import { listen } from '../support/servers.js'

const newPage = useBrowser()
const IMPORT = "import { Head, raw, useMeta } from 'competent/component'\n"
const WAIT = 'await new Promise((resolve) => setTimeout(resolve, 2))'
const DOCUMENT = `<html lang="en"><head><meta charset="utf-8" /><title>Layout</title><meta name="description" content="layout" /></head>
  <body><p>Top</p>{children}</body></html>`
const titled = (body) =>
  `<><Head><title>{name}</title><meta name="description" content={name} /></Head>${body}</>`
/** Each stylesheet has a rule for every paragraph, so any other set or order of them shows. */
const styled = (key, index, source) => ({
  [`components/${key}.jsx`]: `${IMPORT}import './${key}.css'\n${source}`,
  [`components/${key}.css`]: `p { top: ${index}px; --${key}: 1 }`,
})
const COMPONENTS = Object.assign(
  {
    'components/islands/x-counter.tsx': `import './counter.css'\n${COUNTER}`,
    'site/deep/image.html': '<x-image></x-image>',
    'components/x-image.jsx': "import url from './a.svg'\nexport default () => <img src={url} />",
    'components/a.svg': ' '.repeat(5000),
    'components/islands/counter.css': 'p { top: 99px; --counter: 1 }',
  },
  ...Object.entries({
    'x-layout': `export default ({ children }) => ${DOCUMENT}`,
    'x-slow-layout': `export default async ({ children }) => { ${WAIT}\nreturn ${DOCUMENT} }`,
    'x-document': `export default ({ children }) => <>{raw('<!doctype html>')}${DOCUMENT}</>`,
    'x-box': 'export default ({ children }) => <section><p>Box</p>{children}</section>',
    'x-slow-box': `export default async ({ children }) => { ${WAIT}\nreturn <div>{children}</div> }`,
    'x-title': `export default ({ name }) => ${titled('<h2 id={name}>{name}</h2>')}`,
    'x-slow-title': `export default async ({ name }) => { ${WAIT}\nreturn ${titled('<h3>{name}</h3>')} }`,
    'x-slow-meta': `export default async ({ name }) => { ${WAIT}\nreturn ${titled('')} }`,
    'x-slow-text': `export default async () => { ${WAIT}\nreturn <p>Slow</p> }`,
    'x-toc': `const Toc = () => <p>{useMeta().page.headings.map(({ text }) => text).join()}</p>
      Toc.afterPage = true\nexport default Toc`,
  }).map(([key, source], index) => styled(key, index, source)),
)

const oneOf = fc.constantFrom
const named = (key) => oneOf('a', 'b', 'é').map((name) => `<${key} name="${name}"></${key}>`)
const empty = (...keys) => oneOf(...keys.map((key) => `<${key}></${key}>`))
const ISLANDS = oneOf(
  ...['load', 'interaction'].map((on) => `<x-counter start="2" client:${on}></x-counter>`),
)
const contentOf = (leaves, boxes) =>
  fc.letrec((tie) => ({
    list: fc.array(tie('node'), { maxLength: 4 }).map((nodes) => nodes.join('\n')),
    node: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(oneOf('<p>Café</p>', '<h2>Own</h2>'), ISLANDS, named('x-title'), empty('x-toc'), ...leaves),
      fc.tuple(oneOf(...boxes), tie('list')).map(([key, inner]) => `<${key}>${inner}</${key}>`),
    ),
  })).list
const ANY = contentOf([named('x-slow-title')], ['x-box', 'x-slow-box'])
const whole = (head, body) =>
  `<!doctype html>\n<html><head><meta charset="utf-8"><title>Page</title>${head}</head><body><p>Top</p>${body}</body></html>`
const SAMPLE = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 12) }
/** Pages whose head a layout renders, and pages with a head of their own. */
const IN_LAYOUT = [
  ...fc
    .sample(fc.tuple(oneOf('x-layout', 'x-slow-layout'), ANY), SAMPLE)
    .map(([key, body]) => `<!doctype html>\n<${key}>${body}</${key}>\n`),
  ...fc
    .sample(ANY, { ...SAMPLE, numRuns: SAMPLE.numRuns / 2 })
    .map((body) => `<x-document>${body}</x-document>`),
]
const WITH_HEAD = fc
  .sample(
    fc.tuple(fc.oneof(oneOf(''), named('x-slow-meta')), ANY, oneOf('', '<x-slow-text></x-slow-text>')),
    SAMPLE,
  )
  .map(([head, body, end]) => whole(head, body + end))
const PAGES = [...IN_LAYOUT, ...WITH_HEAD]

const site = project(
  { ...COMPONENTS, ...Object.fromEntries(PAGES.map((text, index) => [`site/${index}.html`, text])) },
  temporaryFolder(),
)
beforeAll(() => site.build())
afterAll(() => rmSync(site.dir, { recursive: true }))

function describeDocument() {
  const ours = 'link[href*="/_competent/"], script[src]'
  const body = document.body.cloneNode(true)
  for (const node of body.querySelectorAll(ours)) node.remove()
  const paragraph = getComputedStyle(document.querySelector('p'))
  return {
    mode: document.compatMode,
    lang: document.documentElement.lang,
    head: [...document.head.children].filter((node) => !node.matches(ours)).map((node) => node.outerHTML),
    body: body.innerHTML.replace(/ (?:id="c|island=|data-island)[^ >]*/g, '').trim(),
    style: [...document.querySelector('p').computedStyleMap().keys()]
      .filter((name) => name.startsWith('--'))
      .sort(),
    top: paragraph.top,
  }
}

let built
async function seenAt(origin, count = PAGES.length) {
  const tab = await newPage()
  const seen = []
  for (let index = 0; index < count; index++) {
    await tab.goto(`${origin}/${index}.html`)
    await tab.waitForFunction(() => !document.querySelector('[data-island*=load]:not([data-island-awake])'))
    seen.push({ source: PAGES[index], ...(await tab.evaluate(describeDocument)) })
  }
  return seen
}
async function expectLikeBuild(origin, count = PAGES.length) {
  built ??= await seenAt(await serveFolder(site.path('dist')))
  for (const [index, seen] of (await seenAt(origin, count)).entries()) expect(seen).toEqual(built[index])
}

async function throughMiddleware(application) {
  const pages = await createMiddleware({ components: site.path('components') })
  onTestFinished(pages.close)
  // Browsers send this header to HTTPS and to loopback alone.
  const asElsewhere = ({ headers }, _, next) => delete headers['sec-fetch-dest'] && next()
  return listen(express().use(asElsewhere, pages.node, application))
}

test('the middleware gives the pages of a build', async () => {
  await expectLikeBuild(await throughMiddleware(express.static(site.path('site'))))
})

test('and so it does for a layout that arrives in pieces', async () => {
  const origin = await throughMiddleware(async ({ url }, response) => {
    response.type('html')
    for (const piece of PAGES[Number.parseInt(url.slice(1), 10)]?.match(/.{1,16}/gs) ?? [])
      await setImmediate(response.write(piece))
    response.end()
  })
  await expectLikeBuild(origin, IN_LAYOUT.length)
})

test.each([
  ['', {}],
  ['--base ./ --every-page --assets a/b', { base: './', everyPage: true, assets: 'a/b' }],
])('createSite gives the bytes of build %s', async (flags, options) => {
  await site.build(`--out same ${flags}`)
  const memory = await createSite({ components: site.path('components'), ...options })
  onTestFinished(memory.close)
  const paths = site.list('site')
  const { pages, assets } = await memory.link(
    await Promise.all(paths.map((path) => memory.render(site.read(`site/${path}`), { path }))),
  )
  const files = [
    ...paths.map((path, at) => [path, pages[at]]),
    ...[...assets].map(([name, bytes]) => [name, `${bytes}`]),
  ]
  expect(Object.fromEntries(files)).toEqual(site.contents('same'))
})

const PLUGINS = {
  Eleventy: {
    'eleventy.config.mjs': `import competent from 'competent/eleventy'
      export default (config) => {
        config.addGlobalData('permalink', () => ({ page }) => page.filePathStem + '.html')
        config.addPlugin(competent)
      }`,
    command: [`${installed('@11ty/eleventy')}/cmd.cjs`, '--input=site', '--output=Eleventy'],
  },
  Vite: {
    'vite.config.mjs': `import competent from 'competent/vite'
      const input = ${JSON.stringify(PAGES.map((_, index) => site.path(`site/${index}.html`)))}
      export default { plugins: [competent({ components: '../components' })], build: { outDir: '../Vite', assetsDir: '_competent', rolldownOptions: { input } } }`,
    command: [`${installed('vite')}/bin/vite.js`, 'build', 'site', '--config', 'vite.config.mjs'],
  },
}
beforeAll(() => void site.link('competent'))

test.each(Object.entries(PLUGINS))(
  "%s's plugin gives the pages of a build",
  async (name, { command, ...files }) => {
    site.write(files)
    expect((await run(process.execPath, command, { cwd: site.dir })).code).toBe(0)
    await expectLikeBuild(await serveFolder(site.path(name)))
  },
)
