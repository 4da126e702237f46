import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { serve, serveFolder, shows, styleOf, useBrowser } from '../support/browser.js'
import { deferred } from '../support/helpers.js'
import { COUNTER, installed, page, project } from '../support/project.js'

const newPage = useBrowser()
const boosted = (body) =>
  page(body).replace('</head><body>', '<script src="/htmx.js"></script></head><body hx-boost="true">')
const files = {
  'components/x-counter.tsx': `import './a.css'\n${COUNTER.replace(/<button.*button>/, '<><h3>Title</h3>$&</>')}`,
  'components/x-unused.jsx': "import './unused.css'\nexport default () => 1",
  'components/a.css': 'button { top: 1px }',
  'components/unused.css': 'a { top: 1px }',
  'site/htmx.js': readFileSync(`${installed('htmx.org')}/dist/htmx.js`),
  'site/index.html': boosted('<a href="/b.html">go</a>'),
  'site/b.html': boosted('<x-counter client:load/>'),
  'site/token.html': 'token',
}

test.each(['build', 'dev'])(
  'with everyPage, a boosted link leads to an island that works, under %s',
  async (command) => {
    const site = project(files)
    const url =
      command === 'dev'
        ? (await site.dev('--every-page')).url
        : await site.build('--every-page').then(() => serveFolder(site.path('dist')))
    const tab = await newPage()
    await tab.goto(url)
    await tab.click('a')
    await tab.click('button')
    await shows(tab, 'button').toBe('n=1')
    await styleOf(tab, 'button', 'top').toBe('1px')
    expect(await (await fetch(new URL('token.html', url))).text()).toMatch(
      command === 'dev' ? /token$/ : /^token$/,
    )
    if (command === 'build') expect(site.read('dist/index.html')).not.toContain('unused')
  },
)

test('shards, incremental builds and builds in place link the same', async () => {
  const site = project({ ...files, 'site/c.html': page('') })
  const undeclared = await site.build('--every-page --shard 1/1 --out undeclared')
  expect(undeclared.failures).toMatchObject([
    { message: expect.stringContaining('list it in the option islands') },
  ])
  site.write({ 'competent.config.js': "export default { islands: ['x-counter'] }" })
  await site.build('--every-page --incremental')
  site.write({ 'site/c.html': page('<x-unused/>') })
  await site.build('--every-page --incremental')
  for (const shard of ['1/3', '2/3', '3/3']) await site.build(`--every-page --shard ${shard} --out parts`)
  for (const _ of [1, 2]) await site.build('--every-page --in-place')
  const [joined] = /_competent\/[\w-]+\.css/.exec(site.read('dist/index.html'))
  expect(site.read(`dist/${joined}`)).toBe('button{top:1px}\na{top:1px}')
  for (const folder of ['parts', 'site']) expect(site.contents(folder)).toEqual(site.contents('dist'))
})

test('a sleeping page fetches under 3.6 KB, and a counter wakes in one round trip', async () => {
  const site = project({
    'components/x-counter.tsx': COUNTER,
    'site/index.html': page('<x-counter client:interaction/>'),
  })
  await site.build()
  const scripts = site.list('dist/_competent')
  const loader = scripts.find((name) => name.startsWith('loader'))
  const answers = deferred()
  const asked = new Set()
  const url = await serve(async (path) => {
    if (path.endsWith('.ico')) return ''
    if (path.endsWith('.js') && !path.endsWith(loader)) await (asked.add(path) && answers.promise)
    return site.read(path === '/' ? 'dist/index.html' : `dist${path}`)
  })
  const tab = await newPage()
  await tab.goto(url)
  expect(asked.size).toBe(0)
  await tab.click('button')
  // A counter needs none of the optional chunks. All others are asked for before any has answered.
  const needed = scripts.filter((name) => !/^(?:loader|decode|slots|controls)-/.test(name))
  await expect.poll(() => [...asked].sort()).toEqual(needed.map((name) => `/_competent/${name}`))
  answers.resolve()
  await shows(tab, 'button').toBe('n=1')
  expect(Object.values(site.contents('dist/_competent')).join()).not.toContain('cloneElement')
  expect(gzipSync(site.read(`dist/_competent/${loader}`)).length).toBeLessThan(3600)
})
