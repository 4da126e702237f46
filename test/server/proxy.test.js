// The proxy as an intermediary, and as a process.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { request as send } from 'node:http'
import { createServer as createRawServer } from 'node:net'
import { buffer, text } from 'node:stream/consumers'
import fc from 'fast-check'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { requestHeaders } from '../../src/server/proxy/headers.js'
import * as generated from '../fuzz/proxy.js'
import { shows, useBrowser, visit } from '../support/browser.js'
import { CLI, COUNTER, page, project, run, temporaryFolder } from '../support/project.js'
import { exchange, headOf, parseAnswer } from '../support/raw-http.js'
import { ask, listen, open, originOf } from '../support/servers.js'

const newPage = useBrowser()
const HTML = { 'content-type': 'text/html; charset=utf-8' }
const site = project(
  {
    'components/islands/x-counter.tsx': COUNTER,
    'components/x-a.jsx': 'export default ({ t }) => encodeURIComponent(t)',
  },
  temporaryFolder(),
)
const bundle = () => run(process.execPath, [CLI, 'bundle'], { cwd: site.dir })
beforeAll(bundle)
afterAll(() => rmSync(site.dir, { recursive: true }))

async function proxyFor(upstream, flags = [], nodeFlags = []) {
  const target = typeof upstream === 'string' ? upstream : await listen(upstream)
  const args = [...nodeFlags, CLI, 'proxy', target, '--bundle', 'dist', '--json', '--port', '0', ...flags]
  const child = spawn(process.execPath, args, { cwd: site.dir })
  onTestFinished(() => child.kill('SIGKILL'))
  return { child, target, origin: await originOf(child) }
}

test('generated exchanges come out as they do without it', async () => {
  onTestFinished(generated.close)
  const property = fc.asyncProperty(generated.input, generated.check)
  await expect(fc.assert(property, { seed: 20, numRuns: 600, endOnFailure: true })).resolves.toBe()
})

test('only a Location that names the upstream is changed', async () => {
  const upstream = await listen(({ headers }, response) =>
    response.writeHead(302, { location: headers.to }).end(),
  )
  const { origin } = await proxyFor(`${upstream}/app/`)
  const headers = { host: 'site.test', 'x-forwarded-proto': 'https' }
  const changed = {
    [`${upstream}/app/a/../b?c#d`]: 'https://site.test/a/../b?c#d',
    [`${upstream.slice('http:'.length)}/apple`]: 'https://site.test/apple',
  }
  for (const to of [
    '/login',
    '?page=2',
    'http://',
    `${upstream}0/`,
    `${upstream}@other.test/`,
    ...Object.keys(changed),
  ])
    expect((await ask(origin, '/shop/list', { headers: { ...headers, to } })).headers.location).toBe(
      changed[to] ?? to,
    )
})

test('X-Forwarded-* is believed from loopback, and from others only with --trust-forwarded', async () => {
  const { requestHeaders } = await import('../../build/server/proxy/headers.js')
  const headers = {
    host: 'a.test',
    'x-forwarded-for': '192.0.2.1',
    'x-forwarded-proto': 'https',
    x_real_ip: '1',
  }
  const told = (remoteAddress, trustsAll) => {
    const request = { headers, rawHeaders: Object.entries(headers).flat(), socket: { remoteAddress } }
    return requestHeaders(request, new URL('http://localhost'), trustsAll).list.slice(4).join(' ')
  }
  const believed = (address) =>
    `x-forwarded-for 192.0.2.1, ${address} x-forwarded-proto https x-forwarded-host a.test x-forwarded-port 443 x_real_ip 1`
  expect([told('::1', false), told('192.0.2.9', true), told('192.0.2.9', false)]).toEqual([
    believed('::1'),
    believed('192.0.2.9'),
    'x-forwarded-for 192.0.2.9 x-forwarded-proto http x-forwarded-host a.test x-forwarded-port 80',
  ])
})

test('headers that come alone are passed on, and the upstream answers an Expect', async () => {
  const { origin } = await proxyFor((_, response) =>
    response.writeHead(202, { 'content-type': 'text/plain' }).flushHeaders(),
  )
  const response = await open(origin, '/')
  expect(response.statusCode).toBe(202)
  response.destroy()

  const refusing = createRawServer((socket) =>
    socket.once('data', () => socket.end(headOf('HTTP/1.1 413 No', []))),
  )
  await once(refusing.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => refusing.close())
  const other = await proxyFor(`http://127.0.0.1:${refusing.address().port}`)
  const upload = headOf('PUT / HTTP/1.1', [
    ['Host', 'a'],
    ['Expect', '100-continue'],
    ['Content-Length', 9],
  ])
  expect(parseAnswer(await exchange(other.origin, upload))).toMatchObject({ status: 413, interim: [] })
})

test('what is no request for the upstream gets 400, and a refused WebSocket gets its answer', async () => {
  const { origin, target } = await proxyFor((_, response) => response.writeHead(401).end('who?'))
  const answerTo = async (first, ...headers) => {
    const { status, body } = parseAnswer(await exchange(origin, headOf(first, [['Host', 'a'], ...headers])))
    return [status, body]
  }
  expect(await answerTo('CONNECT 127.0.0.1:1 HTTP/1.1')).toEqual([400, 'Bad Request\n'])
  expect(await answerTo(`GET ${target}/ HTTP/1.0`)).toEqual([400, 'Bad Request\n'])
  expect(await answerTo('GET / HTTP/1.0', ['Host', 'b'])).toEqual([400, 'Bad Request\n'])
  expect(await answerTo('GET / HTTP/1.1', ['Connection', 'Upgrade'], ['Upgrade', 'WebSocket'])).toEqual([
    401,
    'who?',
  ])
})

test('an upstream that sends no headers gives 504', async () => {
  const { origin } = await proxyFor(() => {}, ['--upstream-timeout', '0.2'])
  expect((await ask(origin, '/')).status).toBe(504)
})

test('SIGTERM takes no new connection, and lets responses finish', async () => {
  const large = Buffer.alloc(20e6, 'a')
  let finish
  const { origin, child } = await proxyFor(({ url }, response) => {
    if (url === '/large') return response.end(large)
    response.writeHead(200, HTML).write('<p><x-a t="1"/></p>')
    finish = () => response.end('<x-a t="2"/>')
  })
  const [slow, unread] = [await open(origin, '/'), await open(origin, '/large')]
  const exited = once(child, 'exit')
  child.kill('SIGTERM')
  const connects = () =>
    new Promise((resolve) =>
      send(`${origin}/large`, { agent: false, method: 'HEAD' }, () => resolve(true))
        .on('error', () => resolve(false))
        .end(),
    )
  await expect.poll(connects).toBe(false)
  finish()
  expect([await text(slow), (await buffer(unread)).length]).toEqual(['<p>1</p>2', large.length])
  expect(await exited).toEqual([0, null])
})

test('--bundle loads no Vite, and reads legacy encodings as browsers do', async () => {
  site.write({
    'no-vite.mjs': `import { register } from 'node:module'
      register('./hooks.mjs', import.meta.url)`,
    'hooks.mjs': "export const resolve = (id, _, next) => next(/^(vite|rolldown)/.test(id) ? 'none' : id)",
    'competent.config.js': 'export default {}',
  })
  const source = Buffer.from('\x8c\x63<x-a t="\x8c\x63"/>', 'latin1')
  const upstream = (_, response) =>
    response.writeHead(200, { 'content-type': 'text/html; charset=euc-kr' }).end(source)
  const { origin } = await proxyFor(upstream, [], ['--import', './no-vite.mjs'])
  expect((await ask(origin, '/')).bytes.toString('latin1')).toBe(`\x8c\x63${encodeURIComponent('\uB620')}`)
  for (const flags of [
    ['--bundle', 'none'],
    ['--bundle', 'dist', '--base', '/a/'],
    ['--upstream-timeout', 'x'],
  ])
    expect((await run(process.execPath, [CLI, 'proxy', origin, ...flags], { cwd: site.dir })).code).toBe(2)
})

test('islands wake under a nonce policy, also in a tab that outlives a deploy', async () => {
  const policy = "script-src 'nonce-abc' 'strict-dynamic'; style-src 'nonce-def'"
  const upstream = await listen((_, response) =>
    response
      .writeHead(200, { ...HTML, 'content-security-policy': policy })
      .end(page('<x-counter client:interaction />')),
  )
  const first = await proxyFor(upstream)
  const tab = await newPage()
  const complaints = await visit(tab, first.origin)
  first.child.kill()
  await once(first.child, 'exit')
  site.write({
    'components/islands/x-counter.tsx': COUNTER.replace('n=', 'm='),
    'dist/public/_competent/.hidden': 'a',
    'dist/public/other.txt': 'a',
  })
  await bundle()
  const { origin } = await proxyFor(upstream, ['--port', new URL(first.origin).port])
  await tab.click('button')
  await shows(tab, 'button').toBe('n=1')
  expect(complaints).toEqual([])
  for (const path of ['.hidden', '../other.txt', '..%2f..%2fserver/index.js', '', '%00'])
    expect((await ask(origin, `/_competent/${path}`)).text).toContain('m=0')
})

test("an https upstream gets its own name as Host, and any other the visitor's", () => {
  const request = { headers: { host: 'site.test' }, rawHeaders: ['Host', 'site.test'], socket: {} }
  const hostFor = (upstream) => requestHeaders(request, new URL(upstream), false).list.slice(0, 2)
  expect(['https://app.test', 'http://app.test'].map(hostFor)).toEqual([
    ['host', 'app.test'],
    ['host', 'site.test'],
  ])
})

test('it listens on 127.0.0.1 alone, as dev does', async () => {
  const { origin } = await proxyFor((_, response) => response.end())
  const { url } = await project({ 'components/x-a.tsx': COUNTER }).dev()
  // A server on all interfaces would answer on this other address of the loopback interface.
  for (const each of [origin, url])
    await expect(fetch(each.replace('127.0.0.1', '127.0.0.2'))).rejects.toMatchObject({
      cause: { code: 'ECONNREFUSED' },
    })
})

test('an upstream that refuses an upload and closes is heard', async () => {
  const upstream = createRawServer((socket) =>
    socket.once('data', () =>
      socket
        .pause()
        .write(headOf('HTTP/1.1 413 Too Large', [['Content-Length', '0']]), () => socket.destroy()),
    ),
  )
  await once(upstream.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => upstream.close())
  const { origin } = await proxyFor(`http://127.0.0.1:${upstream.address().port}`)
  const options = { method: 'POST', body: Buffer.alloc(8e6), headers: { connection: 'keep-alive' } }
  const statuses = new Set()
  for (let round = 0; round < 30; round++) {
    const request = send(origin, { ...options, agent: false }).on('error', () => {})
    statuses.add((await once(request.end(options.body), 'response'))[0].statusCode)
    request.destroy()
  }
  expect([...statuses]).toEqual([413])
})
