// A source stays at home: whatever fails, at whatever depth, no response has what a component hides.
import { rmSync } from 'node:fs'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { createMiddleware } from '../../dist/server/index.js'
import { HOSTS } from '../support/hosts.js'
import { page, project, temporaryFolder } from '../support/project.js'
import { ask, listen, originOf, startWorker } from '../support/servers.js'

const FILES = {
  'components/x-pay.tsx': `export default ({ user, paid, children }: { user?: { paid: boolean }; paid?: boolean; code?: string; children?: unknown }) =>
    user?.paid || paid ? children : <p>Pay</p>`,
  'components/x-box.jsx': 'export default ({ children }) => <div>{children}</div>',
  'components/islands/x-fold.jsx': 'export default ({ children }) => <div>{children}</div>',
  'components/x-throws.jsx': 'export default () => { throw new Error("no luck") }',
  'components/x-rejects.jsx': 'export default async () => { await null; throw new Error("no luck") }',
  'components/x-broken.jsx': 'throw new Error("no luck")\nexport default () => null',
  'components/x-post.jsx': `import { raw } from 'competent/component'
    export default ({ html }) => raw(decodeURIComponent(html))`,
  'components/x-ban.jsx': `import { useMeta } from 'competent/component'
    export default ({ children }) => (useMeta().data?.isBanned ? 'no' : children)`,
}

const pay = (attributes = '') => `<x-pay code="HIDDEN" ${attributes}>HIDDEN</x-pay>`
const FALLBACK = '<i slot="fallback">Later</i>'
const COVERED = 200
const LEFT_OUT = 500
const NO_PAGE = 'no page'

const FAILURES = {
  'data that lacks the user': [pay(':user="user"'), LEFT_OUT],
  'a value that does not fit': [pay('paid="no"'), LEFT_OUT],
  'an unknown trigger': [pay('client:lod'), LEFT_OUT],
  'a parent that throws': [`<x-throws code="HIDDEN">${pay()}</x-throws>`, LEFT_OUT],
  'a parent that rejects': [`<x-rejects>${pay()}</x-rejects>`, LEFT_OUT],
  'a parent that does not load': [`<x-broken>${pay()}</x-broken>`, LEFT_OUT],
  'a parent that is too deep': [`${'<x-box>'.repeat(300)}${pay()}${'</x-box>'.repeat(300)}`, LEFT_OUT],
  'a trigger that is refused': [`<x-box client:load>${pay()}</x-box>`, LEFT_OUT],
  'a fallback and missing data': [`<x-pay :user="user" server:fallback>HIDDEN${FALLBACK}</x-pay>`, COVERED],
  'a fallback and a refused trigger': [
    `<x-pay client:load server:fallback>HIDDEN${FALLBACK}</x-pay>`,
    COVERED,
  ],
  'a fallback and an unknown trigger': [
    `<x-pay client:lod server:fallback>HIDDEN${FALLBACK}</x-pay>`,
    COVERED,
  ],
  'a fallback and a parent that throws': [
    `<x-throws server:timeout="900">${pay()}${FALLBACK}</x-throws>`,
    COVERED,
  ],
  'a missing end tag': ['<x-pay code="HIDDEN">HIDDEN', NO_PAGE],
  'a missing end tag and a fallback': ['<x-pay server:fallback>HIDDEN', NO_PAGE],
  'a missing quote': ['<x-pay code="HIDDEN>HIDDEN</x-pay>', NO_PAGE],
}

const DEPTHS = {
  'the page': (html) => html,
  'a slot': (html) => `<x-box><x-box>${html}</x-box></x-box>`,
  'an island': (html) => `<x-fold client:load>${html}</x-fold>`,
  "a component's output": (html) => `<x-post html="${encodeURIComponent(html)}" />`,
}

const HEADERS = {
  'content-type': 'text/html',
  'cache-control': 'public, max-age=600',
  'cdn-cache-control': 'max-age=600',
}
const CASES = Object.entries(FAILURES).flatMap(([failure, [html, outcome]]) =>
  Object.entries(DEPTHS).map(([depth, wrap]) => ({
    name: `${failure}, in ${depth}`,
    html: page(`<h1>Before</h1>${wrap(html)}<h2>After</h2>`),
    outcome,
    isAsync: failure.includes('rejects') || failure.includes('deep'),
  })),
)
const OTHERS = {
  redirect: { status: 302, html: pay(), headers: { location: '/login' } },
  'failing redirect': { status: 302, html: '<x-pay>HIDDEN', headers: { location: '/login' } },
  coding: { html: pay(), headers: { 'content-encoding': 'compress' } },
  banned: { html: '<x-ban>HIDDEN</x-ban>' },
}

function answerFor(url) {
  const [, name, how] = decodeURIComponent(url).split('/')
  const { status = 200, html, headers } = CASES[name] ?? OTHERS[name]
  const parts = html.split(/(?=<)/).map((part) => Buffer.from(part))
  return {
    status,
    headers: { ...HEADERS, ...headers },
    how,
    parts: how === 'end' || parts.length < 50 ? parts : [Buffer.concat(parts)],
  }
}

function data({ url }) {
  if (url.includes('/banned')) throw new Error('The database is down.')
  return {}
}

/** A response that is cut off counts as having no page. */
async function check(get, hows = ['end', 'pipe']) {
  const read = (name, how) =>
    get(`/${encodeURIComponent(name)}/${how}`).then(
      ({ bytes, ...rest }) => ({ ...rest, text: `${bytes}` }),
      () => ({ isCut: true, text: '' }),
    )
  for (const how of hows) {
    for (const [index, { name, outcome, isAsync }] of CASES.entries()) {
      const { status, headers, text, isCut } = await read(index, how)
      expect(text, name).not.toContain('HIDDEN')
      expect(text.includes('After'), name).toBe(outcome !== NO_PAGE)
      expect(text.includes('Later'), name).toBe(outcome === COVERED)
      if (how !== 'end' || isAsync) continue
      expect([isCut, status, headers['cache-control'], headers['cdn-cache-control']], name).toEqual([
        undefined,
        outcome === NO_PAGE ? 500 : outcome,
        'no-store',
        undefined,
      ])
    }
    expect(await read('redirect', how)).toMatchObject({ status: 302, text: '<p>Pay</p>' })
    expect(await read('failing redirect', how)).toMatchObject({
      status: 302,
      headers: { location: '/login' },
      text: '',
    })
    expect(await read('coding', how)).toMatchObject({
      status: 502,
      text: expect.not.stringContaining('HIDDEN'),
    })
    expect(await read('banned', how)).toMatchObject({
      status: 500,
      text: expect.not.stringContaining('HIDDEN'),
    })
  }
}

const site = project(FILES, temporaryFolder())
const endings = []
let pages
beforeAll(async () => {
  vi.spyOn(console, 'error').mockImplementation(() => {})
  pages = await createMiddleware({ components: site.path('components'), data, vary: [] })
})
afterAll(async () => {
  for (const end of endings) await end()
  await pages.close()
  rmSync(site.dir, { recursive: true })
})

// An adapter for Lambda cannot cut a response off.
test.each(Object.keys(HOSTS))('under %s', async (host) => {
  const get = await HOSTS[host](pages, answerFor, (end) => endings.push(end))
  await check(get, /serverless|inject/.test(host) ? ['end'] : undefined)
})

const upstream = () => {
  return listen(({ url }, response) => {
    const { status, headers, parts } = answerFor(url)
    const body = Buffer.concat(parts)
    response.writeHead(status, { ...headers, 'content-length': body.length }).end(body)
  })
}
const OPTIONS = `export default { data: ${data}, vary: [] }`

test.each(['proxy', 'dev --proxy'])('under competent %s', async (command) => {
  const own = project({ ...FILES, 'competent.config.js': OPTIONS })
  const origin = await originOf(own.start(`${command} ${await upstream()} --json --port 0`))
  await check((path) => ask(origin, path), ['end'])
})

test('in a bundle, in a worker', async () => {
  const answers = [...CASES.keys(), ...Object.keys(OTHERS)].map((name) => {
    const { status, headers, parts } = answerFor(`/${name}/end`)
    return [name, [`${Buffer.concat(parts)}`, { status, headers }]]
  })
  const own = project({
    ...FILES,
    'worker.js': `import { createMiddleware } from './dist/server/index.js'
      console.error = () => {}
      const pages = createMiddleware({ data: ${data}, vary: [] })
      const answers = ${JSON.stringify(Object.fromEntries(answers))}
      const app = ({ url }) => new Response(...answers[decodeURIComponent(url.split('/')[3])])
      export default { fetch: (request) => pages.fetch(request, () => app(request)) }`,
  })
  expect((await own.cli('bundle')).code).toBe(0)
  const origin = await startWorker(own, 'worker.js', 'dist/server/index.js')
  await check((path) => ask(origin, path), ['end'])
})

describe('the proxy', () => {
  test('takes onError from the options file, whose string keeps the status', async () => {
    const own = project({
      ...FILES,
      'competent.config.js': 'export default { onError: ({ key }) => "No " + key }',
    })
    const origin = await originOf(own.start(`proxy ${await upstream()} --json --port 0`))
    expect(await ask(origin, '/0/end')).toMatchObject({
      status: 200,
      headers: { 'cache-control': 'no-store' },
      text: page('<h1>Before</h1>No x-pay<h2>After</h2>'),
    })
  })

  test('under dev sends no source while the components do not compile', async () => {
    const own = project({ ...FILES, 'components/x-box.jsx': 'export default (' })
    const origin = await originOf(own.start(`dev --proxy ${await upstream()} --json --port 0`))
    const { status, text } = await ask(origin, '/banned/end')
    expect([status, text.includes('HIDDEN'), text.includes('x-box.jsx')]).toEqual([500, false, true])
  })
})

test('a bundle does not run without the data function of its options', async () => {
  const own = project({ ...FILES, 'competent.config.js': OPTIONS })
  await own.cli('bundle')
  const bundle = await import(own.path('dist/server/index.js'))
  const app = () => new Response('<x-ban>HIDDEN</x-ban>', { headers: HEADERS })
  expect((await bundle.default.fetch(new Request('http://localhost/'), app)).status).toBe(500)
  expect(() => bundle.createMiddleware()).toThrow('createMiddleware({ data')
  expect(await own.cli('proxy http://127.0.0.1:1 --bundle dist --port 0')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('createMiddleware({ data'),
  })
})
