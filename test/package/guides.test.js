// Follows each guide. What it installs is linked from the checkout.
import { spawn } from 'node:child_process'
import { delimiter, resolve } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { serveFolder, shows, styleOf, useBrowser, visit } from '../support/browser.js'
import { readGuide } from '../support/docs.js'
import { freePort } from '../support/ports.js'
import { CLI, project, run } from '../support/project.js'

const newPage = useBrowser()
const PATH = [resolve('node_modules/.bin'), resolve('test/node_modules/.bin'), process.env.PATH].join(
  delimiter,
)

async function follow(name, heading) {
  const { files, commands } = readGuide(name, heading)
  const site = project({ 'package.json': '{}', ...files }).link('competent', 'preact')
  for (const command of commands) {
    const line = command.replace('npx competent', `node "${CLI}"`).replace(/^npx /, '')
    if (command.startsWith('npm install ')) site.link(...command.split(' ').slice(2))
    else
      expect(
        await run(line, [], { cwd: site.dir, shell: true, env: { ...process.env, PATH } }),
      ).toMatchObject({ code: 0, stderr: '' })
  }
  return site
}

async function open(url) {
  const tab = await newPage()
  const complaints = await visit(tab, url)
  onTestFinished(() => expect(complaints).toEqual([]))
  return tab
}

const openBuilt = async (...guide) => open(await serveFolder((await follow(...guide)).path('dist')))

async function expectCount(tab, count) {
  await tab.click('button[id]')
  await shows(tab, 'button[id]').toBe(`Clicked ${count} times`)
}

test.each([
  ['first-island', undefined, 4],
  ['server-data', undefined, 42],
  ['generators', 'Eleventy', 4],
  ['generators', 'Vite', 4],
])('%s %s: the counter counts', async (name, heading, count) => {
  await expectCount(await openBuilt(name, heading), count)
})

test('styling', async () => {
  const tab = await openBuilt('styling')
  await styleOf(tab, 'span svg', 'color').toBe('rgb(102, 51, 153)')
  await styleOf(tab, 'p', 'fontStyle').toBe('italic')
})

test('tabs', async () => {
  const tab = await openBuilt('tabs')
  await shows(tab, 'footer').toBe('Always shown.')
  await tab.click('text=Island')
  await expectCount(tab, 8)
})

async function startServer({ dir }, ...flags) {
  const PORT = await freePort()
  const server = spawn(process.execPath, [...flags, 'server.mjs'], {
    cwd: dir,
    env: { ...process.env, PORT },
    stdio: 'inherit',
  })
  onTestFinished(() => server.kill())
  const url = `http://127.0.0.1:${PORT}/`
  await expect.poll(async () => (await fetch(url)).ok).toBe(true)
  return url
}

test.each(['Express', 'Hono'])('servers: %s', async (heading) => {
  await expectCount(await open(await startServer(await follow('servers', heading))), 4)
})

// `npm run test:deploy` runs the rest of this guide.
test('deploy: a public page fetches its private part', async () => {
  const url = await startServer(await follow('deploy', 'Put a personal part'), '--env-file=.env')
  await shows(await open(url), 'h1').toBe('Welcome back, guest')
  const [shared, own] = await Promise.all(
    [url, `${url}account`].map((each) => fetch(each, { headers: { cookie: 'name=Ada' } })),
  )
  expect([shared, own].map(({ headers }) => headers.get('cache-control'))).toEqual([
    'public, max-age=600',
    'private',
  ])
  expect(await own.text()).toBe('<h1>Welcome back, Ada</h1>')
})

test('readme', async () => {
  expect((await follow('readme')).read('README.md')).toBe(
    "Write `<x-include />` to show a file:\n\n~~~js\nconsole.log('Hello')\n~~~\n",
  )
})
