import { once } from 'node:events'
import { renameSync, rmSync, symlinkSync } from 'node:fs'
import { get } from 'node:http'
import { expect, test } from 'vitest'
import { textOf, useBrowser } from '../../support/browser.js'
import { page, project } from '../../support/project.js'

const newPage = useBrowser()

const component = (mark) => `import { useState } from 'preact/hooks'
import { word } from '../lib/word.js'
export default function Word() {
  const [clicked, click] = useState(false)
  return <button onClick={() => click(true)}>{clicked ? 'browser' : 'server'} {word}${mark}</button>
}`
const files = {
  'components/x-word.jsx': component('.'),
  'lib/word.js': "export const word = 'one'",
  'site/index.html': page('<x-word client:interaction/>'),
  'site/docs/index.html': 'docs',
}

async function open(site) {
  const { url } = await site.dev()
  const tab = await newPage()
  await tab.goto(url)
  // The page may be reloading.
  const shows = (selector) => expect.poll(() => textOf(tab, selector).catch(() => 'reloading'))
  const reports = (message) => expect.poll(() => tab.getByText(message).first().isVisible())
  return { tab, shows, reports }
}

test('edits to a page, a component and twice to its helper reach the HTML and the bundle', async () => {
  const site = project(files)
  const { tab, shows } = await open(site)
  const reaches = async (text) => {
    await expect
      .poll(async () => (await fetch(tab.url())).text())
      .toContain(`>server ${text.replace('+', '')}<`)
    await shows('body').toContain(` ${text}`)
    await expect
      .poll(() =>
        tab
          .click('button')
          .then(() => textOf(tab, 'body'))
          .catch(() => 'reloading'),
      )
      .toBe(`browser ${text}`)
  }
  await reaches('one.')
  site.write({ 'site/index.html': page('<x-word client:interaction/>+') })
  await reaches('one.+')
  site.write({ 'components/x-word.jsx': component('!') })
  await reaches('one!+')
  for (const word of ['two', 'three']) {
    // As many editors save.
    site.write({ 'lib/word.js.tmp': `export const word = '${word}'` })
    renameSync(site.path('lib/word.js.tmp'), site.path('lib/word.js'))
    await reaches(`${word}!+`)
  }
})

test.each([
  ['components/x-word.jsx', 'export default <', 'components/x-word.jsx:1:'],
  ['lib/word.js', 'export const word = ;', 'lib/word.js:1:21'],
  ['site/index.html', '<x-word><img src=x>', '<x-word> is never closed. Add </x-word>'],
])('breaking %s shows the error in the page, and mending it recovers', async (name, broken, message) => {
  const site = project(files)
  const { shows, reports } = await open(site)
  site.write({ [name]: broken })
  await reports(message).toBe(true)
  site.write({ [name]: files[name] })
  await reports(message).toBe(false)
  await shows('body').toBe('server one.')
})

test('starts broken and recovers, and follows a folder of pages that is made anew', async () => {
  const site = project({ ...files, 'lib/word.js': '(' })
  const { shows, reports } = await open(site)
  await reports('lib/word.js').toBe(true)
  site.write(files)
  await shows('body').toBe('server one.')
  rmSync(site.path('site'), { recursive: true })
  site.write({ 'site/index.html': page('anew') })
  await shows('body').toBe('anew')
})

test('serves the site under its base, and nothing else', async () => {
  const site = project({ ...files, 'secret.txt': 'secret', 'dist/mine.txt': 'mine' })
  symlinkSync('../secret.txt', site.path('dist/link.txt'))
  const { port, hostname } = new URL((await site.dev('--base /b/')).url)
  const status = async (path, headers) => {
    const [response] = await once(get({ hostname, port, path, headers }), 'response')
    return response.resume().statusCode
  }
  const paths = [
    '/b/',
    '/b/mine.txt',
    '/b/docs',
    '/',
    '/b/../secret.txt',
    '/b/..%2fsecret.txt',
    '/b/link.txt',
    '/b/%00',
    '/b/%',
  ]
  expect(hostname).toBe('127.0.0.1')
  expect(await Promise.all(paths.map((path) => status(path)))).toEqual([
    200, 404, 302, 302, 404, 404, 404, 404, 400,
  ])
  expect(await status('/b/', { host: 'elsewhere.example' })).toBe(403)
})

test('renders pages anew when a data file among them changes', async () => {
  const site = project({
    'components/x-a.js': `import { readFileSync } from 'node:fs'
      const data = JSON.parse(readFileSync('site/data.json', 'utf8'))
      export default () => data.word`,
    'site/data.json': '{ "word": "one" }',
    'site/index.html': page('<x-a/>'),
  })
  const { shows } = await open(site)
  await shows('body').toBe('one')
  site.write({ 'site/data.json': '{ "word": "two" }' })
  await shows('body').toBe('two')
})
