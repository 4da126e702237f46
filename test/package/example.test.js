import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync } from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { frames, serveFolder, shows, useBrowser, visit } from '../support/browser.js'
import { project, run } from '../support/project.js'

const newPage = useBrowser()

/** A copy of an example, with its dependencies. */
function copyOf(name) {
  const site = project({})
  cpSync(`example/${name}`, site.dir, { recursive: true, filter: (path) => !/node_modules|dist$/.test(path) })
  return site.link(...Object.keys(JSON.parse(site.read('package.json')).dependencies))
}

test('npm run example builds the documentation site quietly, and says how to open it', async () => {
  expect(await run('npm', ['run', '--silent', 'example'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('npm run example:open'),
    stderr: '',
  })
  const tab = await newPage()
  const complaints = await visit(tab, await serveFolder('example/tour/dist'))
  await tab.click('[role=tab] >> nth=1')
  await shows(tab, '.panel .string').toContain("'competent/build'")
  await shows(tab, '.panel:not([hidden])').toContain('await dev()')
  await shows(tab, '.demo details pre').toMatch(/^<x-callout kind="tip">.*\n<x-callout/)
  await tab.click('text=Days in a year')
  await shows(tab, 'tbody tr').toBe('Mars687')
  await shows(tab, '[aria-current=page]').toBe('Tour')
  await tab.click('text=Triggers')
  await shows(tab, '[aria-current=page]').toBe('Triggers')
  expect(await tab.locator('.toc a').allTextContents()).toEqual(['By time', 'By the visitor', 'In view'])
  expect(await tab.getAttribute('#below', 'data-island-awake')).toBeNull()
  await tab.click('#below')
  await shows(tab, '#below').toBe('Count: 1')
  expect(complaints).toEqual([])
})

test('the rule writes a README, and a page whose component is fetched when it is in view', async () => {
  const site = copyOf('rule')
  expect(await run('npm', ['run', '--silent', 'build'], { cwd: site.dir })).toMatchObject({
    code: 0,
    stderr: '',
  })
  expect(site.read('dist/README.md')).toMatch(/- \[Use\]\(#use\).*`preact@\^11.*`<x-contents \/>`/s)
  const tab = await newPage()
  const fetched = []
  tab.on('requestfinished', (request) => fetched.push(request.url()))
  const complaints = await visit(tab, await serveFolder(site.path('dist')))
  await frames(tab)
  expect(fetched.join()).not.toMatch(/like|preact/)
  await tab.click('button')
  await expect.poll(() => tab.textContent('button')).toBe('4 likes')
  expect(complaints).toEqual([])
})

test("the server renders a request's data, and its island wakes", async () => {
  const server = spawn(process.execPath, ['server.mjs'], {
    cwd: copyOf('server').dir,
    env: { ...process.env, PORT: '0' },
  })
  onTestFinished(() => server.kill())
  const tab = await newPage()
  const complaints = await visit(tab, /http\S+/.exec(await once(server.stdout, 'data'))[0])
  await shows(tab, 'h1').toBe('Hello, Ada')
  await tab.click('button')
  await shows(tab, 'button').toBe('Take a teapot: 2 left')
  await shows(tab, '#offers').toContain('Two cups')
  await shows(tab, '[slot=fallback]').toBe('No forecast')
  expect(complaints).toEqual([])
})
