// A component's page, lists of components, and signals as props, with island markup 3.

import { expect, test } from 'vitest'
import { serveFolder, shows, useBrowser, visit } from '../support/browser.js'
import { page, project } from '../support/project.js'
import { storedMarkup } from '../support/stored.js'

const newPage = useBrowser()

test('url, afterPage, and a list of components', async () => {
  const site = project({
    'ui.jsx': `import { useMeta } from 'competent/component'
      export function PageInfo() {
        const { url, page } = useMeta()
        return [url, page.text.length, ...page.headings.flatMap(({ level, text, id }) => [level, text, id])].join()
      }
      PageInfo.afterPage = true`,
    'components/x-a.jsx': 'export default () => <h2 id="b">B</h2>',
    'site/a/index.html': '<page-info /><x-a />',
    'site/b.md': '<PageInfo />\n\n# A b',
  })
  expect((await site.cli('build --base /docs/ --components components --components ui.jsx')).code).toBe(0)
  expect(site.contents('dist')).toEqual({
    'a/index.html': '/docs/a/,17,2,B,b<h2 id="b">B</h2>',
    'b.md': '/docs/b.md,7,1,A b,a-b\n\n# A b',
  })
})

test('a stored page of markup 3 wakes, and its islands share their signal', async () => {
  const site = project({
    'components/x-add.jsx':
      'export default ({ n }) => <button type="button" onClick={() => n.value++}>{n}</button>',
    'site/index.html': page('<x-add client:load />'),
  }).link('@preact/signals')
  await site.build()
  const stored = storedMarkup(3)
  site.write({ 'dist/index.html': site.read('dist/index.html').replace(/(?<=<body>).*/s, stored) })
  const tab = await newPage()
  const complaints = await visit(tab, await serveFolder(site.path('dist')))
  await tab.click('#c1')
  await shows(tab, '#c2').toBe('4')
  expect(complaints).toEqual([])
})
