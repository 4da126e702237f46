// Projects that worked with one release and not with the next. Those of both have to work.
import { expect, onTestFinished, test } from 'vitest'
import { createMiddleware } from '../../dist/server/index.js'
import { COUNTER, page, project, run } from '../support/project.js'

const withNodeEnv = (NODE_ENV) => ({ env: { ...process.env, NODE_ENV } })

test.each([
  ['staging', 'staging'],
  [undefined, 'production'],
])("with NODE_ENV=%s, a project's own code reads %s on both sides", async (set, read) => {
  const site = project({
    'competent.config.js': 'export default { data: { env: String(process.env.NODE_ENV) } }',
    'components/islands/x-env.jsx': "export default ({ env }) => <p>{'in-' + process.env.NODE_ENV} {env}</p>",
    'site/index.html': page('<x-env :env="env" client:load />'),
    'server.mjs': `import { createMiddleware } from 'competent/server'
      const app = () => new Response('<x-env />', { headers: { 'content-type': 'text/html' } })
      for (const pages of [await createMiddleware(), (await import('./made/server/index.js')).default])
        console.log(await (await pages.fetch(new Request('http://localhost/'), app)).text())`,
  }).link('competent')
  for (const command of ['build', 'bundle --out made']) await site.cli(command, withNodeEnv(set))
  expect(site.read('dist/index.html')).toContain(`>in-${read} ${set}<`)
  expect(Object.values(site.contents('dist/_competent')).join()).toContain(`in-${read}`)
  const { stdout } = await run(process.execPath, ['server.mjs'], { cwd: site.dir, ...withNodeEnv(set) })
  expect(stdout).toBe(`<p>in-${read} </p>\n`.repeat(2))
})

test("with the option data, Eleventy's own can be read by name, and is neither listed nor sent", async () => {
  const site = project({
    'eleventy.config.cjs':
      "module.exports = (config) => { config.addPlugin(require('competent/eleventy'), { data: { own: 1 } }) }",
    '_data/keys.json': '{ "token": "SECRET" }',
    'components/x-island.jsx': 'export default ({ all }) => <b>{Object.keys(all)}</b>',
    'components/x-a.jsx': `import { useMeta } from 'competent/component'
      import Island from './x-island.jsx'
      export default ({ name }) => {
        const { data } = useMeta()
        return <p>{JSON.stringify(data)} {name} {data.page.url}<Island all={data} client:load /></p>
      }`,
    'index.html': `---\ntitle: Tea\n---\n${page('<x-a bind:name="title"></x-a>')}`,
  }).link('competent', '@11ty/eleventy')
  const built = await run(process.execPath, ['node_modules/@11ty/eleventy/cmd.cjs'], { cwd: site.dir })
  expect(built).toMatchObject({ code: 0, stderr: '' })
  expect(site.read('_site/index.html')).toMatch(
    /<p>{&quot;own&quot;:1} Tea \/<b .*"props":{"all":{"own":1}}.*>own</,
  )
})

test('a server calls an asset immutable only if its name has a hash', async () => {
  const site = project({
    'components/islands/x-carousel.tsx': `import './a.css'\n${COUNTER}`,
    'components/islands/a.css': 'a { top: 0 }',
  })
  const emitting = {
    name: 'emitting',
    buildEnd() {
      this.emitFile({ type: 'asset', fileName: 'version.txt', source: '1' })
    },
  }
  const pages = await createMiddleware({
    components: site.path('components'),
    vite: {
      plugins: [emitting],
      build: { rolldownOptions: { output: { chunkFileNames: '_competent/[name].js' } } },
    },
  })
  onTestFinished(pages.close)
  const app = () =>
    new Response(page('<x-carousel client:load />'), { headers: { 'content-type': 'text/html' } })
  const get = (path, headers) => pages.fetch(new Request(`http://localhost${path}`, { headers }), app)
  const html = await (await get('/')).text()
  const hashed = [/src="(.*?)"/, /stylesheet" href="(.*?)"/].map((pattern) => pattern.exec(html)[1])
  const caching = async (path) => (await get(path)).headers.get('cache-control').split(', ').at(-1)
  expect(await Promise.all([...hashed, '/_competent/x-carousel.js', '/version.txt'].map(caching))).toEqual([
    'immutable',
    'immutable',
    'no-cache',
    'no-cache',
  ])
  const etag = (await get('/version.txt')).headers.get('etag')
  expect((await get('/version.txt', { 'if-none-match': etag })).status).toBe(304)
})
