import { expect, test } from 'vitest'
import { shows, styleOf, useBrowser, visit } from '../../support/browser.js'
import { page, project } from '../../support/project.js'

const newPage = useBrowser()

const counter = (
  label,
  start = 'export default function Counter({ children })',
) => `import { useState } from 'preact/hooks'
import { Camera } from 'lucide-react'
import styles from './a.module.css'
import './a.css'
${start} {
  const [count, setCount] = useState(0)
  return <><button class={styles.box} onClick={() => setCount(count + 1)}><Camera />${label}{count}</button><p>{children}</p></>
}`
const files = {
  'components/x-counter.jsx': counter('n='),
  'components/x-static.jsx': 'export default () => <i>one</i>',
  'components/a.css': 'button { top: 1px }',
  'components/a.module.css': '.box { left: 1px }',
  'site/index.html': page('<x-counter client:load>slot</x-counter><x-static/>'),
}

async function open(more) {
  const site = project({ ...files, ...more }).link('lucide-react')
  const { url, builds } = await site.dev()
  const tab = await newPage()
  return { site, tab, url, builds, complaints: await visit(tab, url) }
}

// The first guide's test has a named function.
test.each(['export default function ({ children })', 'export default ({ children }) =>'])(
  'an edit to an island or its CSS keeps its state: %s',
  async (start) => {
    const { site, tab, complaints } = await open({ 'components/x-counter.jsx': counter('n=', start) })
    await tab.click('button')
    await shows(tab, 'button').toBe('n=1')
    site.write({ 'components/x-counter.jsx': counter('m=', start), 'components/.x-counter.jsx.swp': '' })
    await shows(tab, 'button').toBe('m=1')
    site.write({ 'components/a.css': 'button { top: 2px }' })
    await styleOf(tab, 'button', 'top').toBe('2px')
    site.write({ 'components/a.module.css': '.box { left: 2px }' })
    await styleOf(tab, 'button', 'left').toBe('2px')
    await tab.click('button')
    await shows(tab, 'body').toBe('m=2slotone')
    expect(complaints).toEqual([])
  },
)

test('a mistake in an island shows, and its state outlives that', async () => {
  const { site, tab } = await open()
  // Under `write`, a running compilation could find the file empty, and the tab would reload.
  const save = (label) => site.save({ 'components/x-counter.jsx': counter(label) })
  await tab.click('button')
  await shows(tab, 'button').toBe('n=1')
  save('m=')
  await shows(tab, 'button').toBe('m=1')
  save('<')
  await tab.getByText('components/x-counter.jsx:7:').first().waitFor()
  save('k=')
  await shows(tab, 'button').toBe('k=1')
  await expect.poll(() => tab.locator('vite-error-overlay').count()).toBe(0)
})

test('an edit to a static component, a sleeping island or a new component reloads', async () => {
  const { site, tab } = await open({
    'site/index.html': page('<x-counter client:media="print"/><x-static/><x-new/>'),
  })
  site.write({ 'components/x-static.jsx': 'export default () => <i>two</i>' })
  await shows(tab, 'body').toBe('n=0two')
  site.write({ 'components/x-counter.jsx': counter('m=') })
  await shows(tab, 'body').toBe('m=0two')
  site.write({ 'components/more/x-new.jsx': "export default () => 'new'" })
  await shows(tab, 'body').toBe('m=0twonew')
})

test.each([
  ['the server', "throw new Error('no')"],
  ['the browser', "if (typeof window === 'object') throw new Error('no')"],
  ['a handler', "return <b id='bad' onClick={() => { throw new Error('no') }}>b</b>"],
])('an error in %s shows its line in the source', async (place, line) => {
  const { tab } = await open({
    'components/x-bad.tsx': `interface Unused {}\n\nexport default function Bad() {\n  ${line}\n}`,
    'site/index.html': page('<x-bad client:load/>'),
  })
  if (place === 'a handler') await tab.click('#bad')
  await expect.poll(() => tab.getByText('components/x-bad.tsx:4:').first().isVisible()).toBe(true)
})

test('it waits for a folder of pages', async () => {
  const site = project({ 'components/x-a.js': "export default () => 'here'" })
  const { url } = await site.dev('made/public')
  const tab = await newPage()
  await tab.goto(url)
  site.write({ 'made/public/index.html': page('<x-a/>') })
  await shows(tab, 'body').toBe('here')
})

test('Vite serves only what islands import', async () => {
  const { site, url } = await open({
    '.env': 'A=secret',
    'secret.js': "export default 'secret'",
    'site/.env': 'secret',
  })
  const names = ['.env', 'secret.js', 'secret.js?raw', 'components/x-static.jsx', 'site/.env']
  for (const path of names.flatMap((name) => [
    name,
    `__competent/${name}`,
    `__competent/@fs${site.path(name)}`,
  ]))
    expect([path, (await fetch(url + path)).ok]).toEqual([path, false])
})
