// Typed props, collect, bind:, islands in JSX, check and types, and the flags that place a build's output.
import { existsSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { serveFolder, shows, useBrowser, visit } from '../support/browser.js'
import { COUNTER, page, project } from '../support/project.js'
import { storedMarkup } from '../support/stored.js'

const newPage = useBrowser()
const counter = { 'components/x-counter.tsx': COUNTER }
const typed = {
  'components/x-a.tsx': `interface Props {
      /** How many. */
      maxItems: number
      open?: boolean
      rows?: { a: number }[]
      zip?: string
      kind?: 'tip' | 'note'
    }
    export default (props: Props) => JSON.stringify(props).replaceAll('"', "'")`,
}

test('props take their declared types, and bind: reads JSON or data', async () => {
  const site = project({
    ...typed,
    'components/x-b.js': "export default ({ start = 0, user }) => [start + 1, user].join(' ')",
    'competent.config.js': "export default { data: { user: 'Ada' } }",
  })
  const input = `<x-a max-items="3" open="false" rows='[{"a":1}]' zip="007" /> <x-b start="2" bind:user="user" /> <x-b bind:start="4" user="Bo" />`
  expect(await site.cli('render', { input })).toMatchObject({
    code: 0,
    stdout: "{'maxItems':3,'open':false,'rows':[{'a':1}],'zip':'007'} 3 Ada 5 Bo",
    stderr: '',
  })
})

test('check and --strict exit 1 on a warning, and check writes nothing', async () => {
  const site = project({ ...typed, 'site/a.html': '<x-a max-items="1" />' })
  expect((await site.cli('check')).code).toBe(0)
  site.write({ 'site/a.html': '\n<x-a max-items="1" kind="tipp" />' })
  const { code, stdout } = await site.cli('check --json')
  expect([code, JSON.parse(stdout), existsSync(site.path('dist'))]).toMatchObject([
    1,
    { failures: [], warnings: [{ file: 'site/a.html', line: 2 }] },
    false,
  ])
  expect([(await site.cli('build')).code, (await site.cli('build --strict')).code]).toEqual([0, 1])
})

test('types writes the two files for editors', async () => {
  const site = project(typed)
  expect((await site.cli('types --out made')).code).toBe(0)
  expect(site.list('made')).toEqual(['competent-tags.d.ts', 'competent.html-data.json'])
  const [{ name, attributes }] = JSON.parse(site.read('made/competent.html-data.json')).tags
  expect([name, attributes[0]]).toEqual(['x-a', { name: 'max-items', description: 'How many.' }])
  expect(site.read('made/competent-tags.d.ts')).toContain('"x-a"')
})

test('a static parent makes an island in JSX, with real values', async () => {
  const site = project({
    'components/x-year.jsx': `import { useState } from 'preact/hooks'
      export default function Year({ date, children }) {
        const [more, setMore] = useState(0)
        return <button onClick={() => setMore(1)}>{children}{date.getUTCFullYear() + more}</button>
      }`,
    'components/x-parent.jsx': `import { YEAR } from './year.server.js'
      import Year from './x-year'
      export default async () => <Year date={new Date(Date.UTC(YEAR))} client:load><b>in </b></Year>`,
    'components/year.server.js': 'export const YEAR = 2001',
    'site/index.html': page('<x-parent />'),
  })
  expect(await site.build()).toMatchObject({ islands: 1, failures: [], warnings: [] })
  const tab = await newPage()
  await tab.goto(await serveFolder(site.path('dist')))
  await tab.click('button')
  await shows(tab, 'button').toBe('in 2002')
})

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

test('--in-place renders pages where they stand, and a second run changes nothing', async () => {
  const site = project({
    ...counter,
    'public/index.html': page('<x-counter client:load />'),
    'public/plain.html': page('plain'),
  })
  expect(await site.build('public --in-place')).toMatchObject({ islands: 1, failures: [] })
  const first = site.contents('public')
  expect([first['plain.html'], existsSync(site.path('dist'))]).toEqual([page('plain'), false])
  expect((await site.build('public --in-place')).failures).toEqual([])
  expect(site.contents('public')).toEqual(first)
  const tab = await newPage()
  await tab.goto(await serveFolder(site.path('public')))
  await tab.click('button')
  await shows(tab, 'button').toBe('n=1')
})

test('--every-page links whole pages to the script and styles, which --assets places', async () => {
  const site = project({
    'components/x-counter.tsx': `import './a.css'\n${COUNTER}`,
    'components/a.css': 'button { top: 0 }',
    'site/index.html': page('<x-counter client:idle />'),
    'site/plain.html': page('plain'),
    'site/fragment.html': '<p>part</p>',
  })
  await site.build('--every-page --assets static/built')
  const urls = Array.from(site.read('dist/plain.html').matchAll(/(?:href|src)="\/(.*?)"/g), ([, url]) => url)
  expect(urls).toEqual(
    [/^static\/built\/.*\.css$/, /^static\/built\/.*\.js$/].map((form) => expect.stringMatching(form)),
  )
  expect(site.list('dist')).toEqual(expect.arrayContaining(urls))
  expect(site.read('dist/fragment.html')).toBe('<p>part</p>')
})

test('--include copies a file that is otherwise withheld', async () => {
  const site = project({ ...counter, 'site/.env': 'a', 'site/.htpasswd': 'b' })
  await site.build('--include .htpasswd')
  expect(site.contents('dist')).toEqual({ '.htpasswd': 'b' })
})
