// `collect`, as island markup 2 stored it.
import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { serveFolder, shows, useBrowser, visit } from '../support/browser.js'
import { COUNTER, page, project } from '../support/project.js'
import { storedMarkup } from '../support/stored.js'

const newPage = useBrowser()
const tabs = {
  'components/x-count.tsx': COUNTER,
  'components/x-collecting.jsx': `import { useState } from 'preact/hooks'
    export default function Tabs({ tabs }) {
      const [at, setAt] = useState(0)
      return <div><button type="button" class="next" onClick={() => setAt(at + 1)}>{tabs[at].label}</button>{tabs[at].children}</div>
    }
    Tabs.collect = { tabs: 'x-tab' }`,
}

test.each(['as it is rendered now', 'as markup version 2 stored it'])('collect works %s', async (form) => {
  const read = (name) => readFileSync(`test/fixtures/${name}`, 'utf8').trim()
  const site = project({ ...tabs, 'site/index.html': page(read('islands-v2.source.html')) })
  expect(await site.build()).toMatchObject({ failures: [], warnings: [] })
  if (form.includes('stored'))
    site.write({
      'dist/index.html': site.read('dist/index.html').replace(/(?<=<body>).*/s, storedMarkup(2)),
    })
  const tab = await newPage()
  const complaints = await visit(tab, await serveFolder(site.path('dist')))
  await shows(tab, 'div').toBe('aone')
  for (const text of ['b', 'cn=0']) {
    await tab.click('.next')
    await shows(tab, 'div').toBe(text)
  }
  await tab.click('button:not(.next)')
  await shows(tab, 'div').toBe('cn=1')
  expect(complaints).toEqual([])
})
