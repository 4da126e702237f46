// `competent bundle --browser`: where the script is, and what a page may do with its elements.
import { expect, test } from 'vitest'
import { serveFolder, useBrowser } from '../support/browser.js'
import { COUNTER, project } from '../support/project.js'

const newPage = useBrowser()

test.each([
  ['', 'open'],
  ['--no-shadow', undefined],
])('bundle --browser %s defines the islands as custom elements', async (flags, mode) => {
  const site = project({
    'components/islands/x-counter.tsx': COUNTER,
    'public/index.html': `<script>addEventListener('competent:mount', ({ detail }) => { window.mounted = detail.key })</script>
      <script type="module" src="browser/elements.js"></script><x-counter start="3"></x-counter>`,
  })
  expect(await site.cli(`bundle --browser --out public ${flags}`)).toMatchObject({ code: 0 })
  const tab = await newPage()
  await tab.goto(await serveFolder(site.path('public')))
  await tab.click('button')
  const shows = () => expect.poll(() => tab.textContent('button'))
  await shows().toBe('n=4')
  expect(await tab.$eval('x-counter', (node) => [node.shadowRoot?.mode, window.mounted])).toEqual([
    mode,
    'x-counter',
  ])
})
