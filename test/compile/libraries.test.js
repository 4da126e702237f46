import { expect, test } from 'vitest'
import { serveFolder, shows, useBrowser, visit } from '../support/browser.js'
import { expectLibraries, libraryFiles, PACKAGES } from '../support/libraries.js'
import { page, project } from '../support/project.js'

const newPage = useBrowser()

test('React libraries and Leaflet render and answer a click, when built', async () => {
  const site = project(libraryFiles).link(...PACKAGES)
  expect(await site.build()).toMatchObject({ failures: [], warnings: [] })
  await expectLibraries(newPage, await serveFolder(site.path('dist')))
})

test('and under dev', async () => {
  const { url } = await project(libraryFiles)
    .link(...PACKAGES)
    .dev()
  await expectLibraries(newPage, url)
})

const pack = (name, manifest, source) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, ...manifest }),
  [`node_modules/${name}/index.js`]: source,
})

test('a package is bundled if it reaches React through another, or without saying so', async () => {
  const site = project({
    ...pack('outer', { dependencies: { inner: '*' } }, "exports.useWord = require('inner').useWord"),
    ...pack(
      'inner',
      { peerDependencies: { react: '*' } },
      "exports.useWord = (word) => require('react').useState(word)[0]",
    ),
    ...pack('quiet', { type: 'module' }, "export { useMemo } from 'react'"),
    'components/x-a.js': `import { useWord } from 'outer'
      import { useMemo } from 'quiet'
      export default () => useWord('a') + useMemo(() => (typeof document === 'object' ? 'browser' : 'server'), [])`,
    'site/index.html': page('<x-a client:load/>'),
  })
  await site.build()
  expect(site.read('dist/index.html')).toContain('aserver')
  const tab = await newPage()
  const complaints = await visit(tab, await serveFolder(site.path('dist')))
  await shows(tab, 'body').toBe('abrowser')
  expect(complaints).toEqual([])
})

test("a CommonJS package's names can be imported, and its default export is as in Node", async () => {
  const site = project({
    ...pack('compiled', {}, "exports.__esModule = true; exports.default = 'inner'"),
    'components/x-a.js': `import { camelCase } from 'lodash'
      import compiled from 'compiled'
      export default () => camelCase('a b') + compiled.default`,
  }).link('lodash')
  expect((await site.cli('render', { input: '<x-a/>' })).stdout).toBe('aBinner')
})

test('a component that cannot load fails where it is rendered, and nowhere else', async () => {
  const site = project({
    ...pack('wrapper', { type: 'module' }, "import 'leaflet'"),
    'components/x-map.js': "import 'leaflet'\nexport default () => 1",
    'components/x-wrapped.js': "import 'wrapper'\nexport default () => 1",
    'components/x-a.js': 'export default () => 1',
    'site/good.html': '<x-a/>',
    'site/map.html': '<x-map/>',
  }).link('leaflet')
  expect(await site.build()).toMatchObject({
    pages: 1,
    failures: [
      {
        message: expect.stringContaining(
          'site/map.html:1:1: <x-map> failed: components/x-map.js could not be loaded: window is not defined. If it needs a browser, write client:only',
        ),
      },
    ],
  })
})
