// The loader and the tags that a server writes, on a slow or failing network.
import { rmSync } from 'node:fs'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { createMiddleware } from '../../dist/server/index.js'
import { FILLER, shows, useBrowser } from '../support/browser.js'
import { deferred } from '../support/helpers.js'
import { COUNTER, project, temporaryFolder } from '../support/project.js'
import { listen } from '../support/servers.js'

const newPage = useBrowser()
const site = project(
  {
    'components/islands/x-counter.tsx': `const step = globalThis.settings?.step\n${COUNTER.replace('n=', '{step}n=')}`,
    'components/islands/x-add.jsx':
      'export default ({ n }) => <button onClick={() => n.value++}>{n}</button>',
    'components/x-both.jsx': `import { signal } from '@preact/signals'
      import Add from './islands/x-add.jsx'
      export default () => {
        const count = signal(3)
        return <p><Add n={count} client:load /><Add n={count} client:visible /></p>
      }`,
  },
  temporaryFolder(),
).link('@preact/signals')
let pages
beforeAll(async () => {
  pages = await createMiddleware({ components: site.path('components') })
})
afterAll(async () => {
  await pages.close()
  rmSync(site.dir, { recursive: true })
})

async function open(respond, { intercept = () => false, headers, waitUntil } = {}) {
  const origin = await listen(
    async (request, response) =>
      (await intercept(request.url, response)) ||
      pages.node(request, response, () =>
        respond(response.writeHead(200, { 'content-type': 'text/html', ...headers })),
      ),
  )
  const tab = await newPage()
  if (waitUntil) await tab.evaluate(`location.href = '${origin}'`).catch(() => {})
  else await tab.goto(origin)
  return tab
}

test("a click on a page that is still arriving counts, and the island sees a later script's global", async () => {
  const rest = deferred()
  const start = `<!doctype html><title>a</title><body><x-counter client:load /><p>${FILLER}</p>`
  const respond = (response) => {
    response.write(start)
    rest.promise.then(() => response.end('<script>settings = { step: "late " }</script>'))
  }
  // WebKit holds a script with `async` back to the page's end, if it is ready before the page has any content.
  const content = deferred()
  const intercept = (url) => url.endsWith('.js') && content.promise
  const tab = await open(respond, { intercept, waitUntil: 'commit' })
  const until = (code) => expect.poll(() => tab.evaluate(`Boolean(${code})`).catch(() => false)).toBe(true)
  await until('document.querySelector("p")?.offsetHeight > 50')
  content.resolve()
  await until('document.querySelector("button").__island')
  await tab.evaluate('document.querySelector("button").click()')
  rest.resolve()
  await shows(tab, 'button').toBe('late n=1')
})

test.each(['x-counter', ...(process.env.FIREFOX_PATH ? [] : ['preact', 'mount'])])(
  'a preloaded chunk of %s that fails once is asked for again',
  async (name) => {
    const failed = new Set()
    const intercept = (url, response, [path] = url.split('?')) =>
      path.includes(`/${name}-`) &&
      !failed.has(path) &&
      failed.add(path) &&
      setTimeout(() => response.writeHead(503).end(), 300)
    const tab = await open((response) => response.end('<!doctype html><x-counter client:load />'), {
      intercept,
    })
    await tab.click('button')
    await shows(tab, 'button').toBe('n=1')
  },
)

test('two counters share a signal, under a policy that allows scripts by nonce alone', async () => {
  const asked = []
  const tab = await open((response) => response.end('<!doctype html><x-both />'), {
    intercept: (path) => !asked.push(path),
    headers: { 'content-security-policy': "script-src 'nonce-abc'" },
  })
  await tab.click('button + button')
  await shows(tab, 'p').toBe('44')
  expect(asked.join()).not.toMatch(/slots|controls/)
})
