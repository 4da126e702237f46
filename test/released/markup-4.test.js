// What generators and their components were given: `createSite`, a default trigger, a collected `*`, and markup 4.

import { expect, test } from 'vitest'
import { createSite } from '../../dist/build/index.js'
import { serveFolder, shows, useBrowser, visit } from '../support/browser.js'
import { page, project } from '../support/project.js'
import { storedMarkup } from '../support/stored.js'

const newPage = useBrowser()

test('createSite renders and links a page, whose script wakes a stored page of markup 4', async () => {
  const folder = project({
    'components/x-count.jsx':
      "import { useMeta } from 'competent/component'\nexport default () => <i>{useMeta().text}</i>",
    'components/x-slides.jsx': `import { useState } from 'preact/hooks'
      export default function Slides({ children }) {
        const [at, setAt] = useState(0)
        return <div><button type="button" class="next" onClick={() => setAt(1)} />{children[at]}</div>
      }
      Slides.collect = { children: '*' }
      Slides.defaultTrigger = 'client:load'`,
  })
  const site = await createSite({ components: folder.path('components'), islands: ['x-count'] })
  const rendered = await site.render(page('<x-slides>a</x-slides><x-count><b>&lt;</b></x-count>'), {
    path: 'index.html',
  })
  expect(rendered).toMatchObject({ html: expect.stringContaining('<i>&lt;</i>'), warnings: [], hints: [] })
  const { pages, assets } = await site.link([rendered])
  expect(site.inputs).toContain(folder.path('components'))
  await site.reload()
  await site.close()

  const stored = pages[0].replace(/(?<=<body>).*/s, storedMarkup(4))
  for (const [path, bytes] of [...assets, ['index.html', stored]]) folder.write({ [`dist/${path}`]: bytes })
  const tab = await newPage()
  const complaints = await visit(tab, await serveFolder(folder.path('dist')))
  await tab.click('.next')
  await shows(tab, '#c1').toBe(' two ')
  expect(complaints).toEqual([])
})
