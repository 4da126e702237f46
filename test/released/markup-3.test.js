// A component's page, lists of components, and signals as props, with island markup 3.

import { expect, test } from 'vitest'
import { serveFolder, shows, useBrowser, visit } from '../support/browser.js'
import { page, project } from '../support/project.js'
import { storedMarkup } from '../support/stored.js'

const newPage = useBrowser()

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
