// competent/server, competent bundle and competent proxy, from the packed package.
import { spawn } from 'node:child_process'
import { readFileSync, rmSync } from 'node:fs'
import { resolve } from 'node:path'
import { gzipSync } from 'node:zlib'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { shows, styleOf, useBrowser, visit } from '../support/browser.js'
import { freePort } from '../support/ports.js'
import { COUNTER, install, page, project, run, temporaryFolder } from '../support/project.js'
import { ask, listen, originOf } from '../support/servers.js'

const newPage = useBrowser()
const HTML = { 'content-type': 'text/html; charset=utf-8' }
const PAGE = page('<x-hello :name="name" /><x-counter start="3" client:load />')
const site = project(
  {
    'components/islands/x-counter.tsx': `import './counter.css'\n${COUNTER}`,
    'components/islands/counter.css': 'button { top: 1px; position: relative }',
    'components/x-listed.jsx': 'export default () => <u>listed</u>',
    'components/x-hello.jsx': "export default ({ name }) => <p title='static secret'>Hello, {name}</p>",
    'components/x-bad.js': "export default () => { throw new Error('no') }",
    'competent.config.js': "export default { data: { name: 'Ada' }, islands: ['x-listed'] }",
  },
  temporaryFolder(),
)
beforeAll(() => install(site.dir, 'preact'))
afterAll(() => rmSync(site.dir, { recursive: true }))

function start(...args) {
  const child = spawn(process.execPath, args, { cwd: site.dir })
  onTestFinished(() => child.kill('SIGKILL'))
  return originOf(child)
}

/** Serves `PAGE` through the middleware that `setup` names `pages`. */
function serveWith(setup) {
  site.write({
    'server.mjs': `import { createServer } from 'node:http'
      ${setup}
      const app = (response) => response.writeHead(200, ${JSON.stringify(HTML)}).end(${JSON.stringify(PAGE)})
      const server = createServer((request, response) => pages.node(request, response, () => app(response)))
      server.listen(0, '127.0.0.1', () => console.log(JSON.stringify({ url: 'http://127.0.0.1:' + server.address().port })))`,
  })
  return start('server.mjs')
}

const BIN = 'node_modules/.bin/competent'
const upstream = () => listen((_, response) => response.writeHead(200, HTML).end(PAGE))
const created = (more) => `import { createMiddleware } from 'competent/server'
  const pages = await createMiddleware({ data: () => ({ name: 'Ada' }), ${more} })`

test.each(
  Object.entries({
    createMiddleware: () => serveWith(created("base: '/app/', assets: 'built'")),
    'createMiddleware with dev': () => serveWith(created('dev: true')),
    "a bundle's default export": async () => {
      expect(await run(BIN, ['bundle'], { cwd: site.dir })).toMatchObject({ code: 0, stderr: '' })
      expect(site.list('dist/server')).toEqual(
        expect.arrayContaining(['index.d.ts', 'index.js', 'package.json']),
      )
      expect(JSON.stringify(site.contents('dist/public/_competent'))).not.toContain('secret')
      return serveWith("import pages from './dist/server/index.js'")
    },
    "a bundle's createMiddleware": async () => {
      const flags = '--out made --base /app/ --assets built --every-page'.split(' ')
      await run(BIN, ['bundle', ...flags], { cwd: site.dir })
      return serveWith(created('').replace('competent/server', './made/server/index.js'))
    },
    proxy: async () => start(BIN, 'proxy', await upstream(), '--json', '--port', '0', '--host', '127.0.0.1'),
    'dev --proxy': async () => start(BIN, 'dev', '--proxy', await upstream(), '--json', '--port', '0'),
  }),
)('%s renders pages, and serves the scripts and styles of their islands', async (_, open) => {
  const tab = await newPage()
  const complaints = await visit(tab, await open())
  await shows(tab, 'p').toBe('Hello, Ada')
  await styleOf(tab, 'button', 'top').toBe('1px')
  await tab.waitForSelector('[data-island-awake]')
  await tab.click('button')
  await shows(tab, 'button').toBe('n=4')
  expect(complaints).toEqual([])
})

test('fetch and transform render HTML, keep the rest of a response, and report failures', async () => {
  site.write({
    'fetch.mjs': `import { createRenderer } from 'competent'
      import { createMiddleware } from 'competent/server'
      const pages = await createMiddleware({
        islands: ['x-listed'],
        data: async (request) => ({ name: new URL(request.url).searchParams.get('name') }),
        onError: (error) => '[' + error.key + ']',
      })
      const response = (body, type = 'text/html') =>
        new Response(body, { status: 404, headers: { 'content-type': type, 'set-cookie': 'a=1' } })
      const get = (...args) => pages.fetch(new Request('http://localhost/?name=Bo'), () => response(...args))
      const text = async (...args) => (await get(...args)).text()
      const named = await get('<x-hello :name="name" />')
      const fragment = await text('<x-listed client:load />')
      const script = await pages.fetch(new Request('http://localhost' + /src="(.*?)"/.exec(fragment)[1]), () => {})
      console.log(JSON.stringify({
        named: [named.status, named.headers.get('set-cookie'), await named.text()],
        other: await text('<x-hello />', 'text/plain'),
        failed: await text('<x-bad /><x-hello client:load />'),
        script: [script.status, script.headers.get('content-type'), script.headers.get('cache-control')],
        transformed: await createRenderer({ 'x-a': () => 'é' }).transform(response('<p>é<x-a />')).text(),
      }))
      await pages.close()`,
  })
  expect(JSON.parse((await run(process.execPath, ['fetch.mjs'], { cwd: site.dir })).stdout)).toEqual({
    named: [404, 'a=1', '<p title="static secret">Hello, Bo</p>'],
    other: '<x-hello />',
    failed: '[x-bad][x-hello]',
    script: [200, expect.stringContaining('javascript'), expect.stringContaining('immutable')],
    transformed: '<p>éé',
  })
})

test('the proxy passes requests on, reads gzip, and gives 502 without an upstream', async () => {
  const target = await listen((request, response) => {
    if (request.url === '/echo?a')
      return request.pipe(response.writeHead(201, { 'x-method': request.method }))
    response.writeHead(200, { ...HTML, 'content-encoding': 'gzip' }).end(gzipSync('<x-listed />'))
  })
  const origin = await start(BIN, 'proxy', target, '--json', '--port', '0')
  expect(await ask(origin, '/echo?a', { method: 'PUT', body: '<x-listed />' })).toMatchObject({
    status: 201,
    headers: { 'x-method': 'PUT' },
    text: '<x-listed />',
  })
  expect(await (await fetch(origin)).text()).toBe('<u>listed</u>')
  const alone = await start(BIN, 'proxy', `http://127.0.0.1:${await freePort()}`, '--json', '--port', '0')
  expect((await ask(alone, '/')).status).toBe(502)
})

test('the types of competent/server and of the options file resolve', async () => {
  site.write({
    'types.mts': readFileSync(new URL('programs/server-types.mts', import.meta.url)),
    'types.json': JSON.stringify({
      compilerOptions: { module: 'nodenext', strict: true, noEmit: true, types: [] },
      files: ['types.mts'],
    }),
  })
  expect(await run(resolve('node_modules/.bin/tsc'), ['-p', 'types.json'], { cwd: site.dir })).toMatchObject({
    code: 0,
    stdout: '',
  })
})
