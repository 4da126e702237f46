// `server:` attributes, and data for one response.
import { expect, onTestFinished, test } from 'vitest'
import { createMiddleware } from '../../dist/server/index.js'
import { project } from '../support/project.js'

test('a fallback stands in, a deferred result follows the page, and pages.fetch takes data', async () => {
  const site = project({
    'components/x-slow.jsx': `import { useMeta } from 'competent/component'
      export default ({ wait }) => new Promise((resolve) => setTimeout(resolve, wait, useMeta().data.name))`,
    'components/x-fail.jsx': "export default () => JSON.parse('{')",
  })
  const errors = []
  const pages = await createMiddleware({
    components: site.path('components'),
    onError: ({ key }) => errors.push(key),
  })
  onTestFinished(() => pages.close())
  const html = `<!doctype html><body><x-slow wait="20" server:defer><i slot="fallback">one</i></x-slow>
    <x-slow wait="2000" server:timeout="5"><i slot="fallback">two</i></x-slow>
    <x-fail server:fallback><i slot="fallback">three</i></x-fail></body>`
  const app = () => new Response(html, { headers: { 'content-type': 'text/html' } })
  const response = await pages.fetch(new Request('http://localhost/'), app, { data: { name: 'Ada' } })
  expect(await response.text()).toMatch(/>one<.*>two<.*>three<.*>Ada<.*<\/body>$/s)
  expect([errors.sort(), response.headers.get('cache-control')]).toEqual([['x-fail', 'x-slow'], 'no-store'])
})
