import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { expect, onTestFinished, test } from 'vitest'
import { textOf, useBrowser } from '../support/browser.js'
import { run } from '../support/project.js'

const newPage = useBrowser()

test('the example builds, says how to open it, and works both built and streamed', async () => {
  expect(await run(process.execPath, ['example/build.js'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('node example/server.js'),
    stderr: expect.stringContaining('One component fails on purpose'),
  })
  const server = spawn(process.execPath, ['example/server.js'], { env: { ...process.env, PORT: '0' } })
  onTestFinished(() => server.kill())
  const url = `http://127.0.0.1:${/:(\d+)/.exec((await once(server.stdout, 'data'))[0])[1]}`
  const [built, streamed] = await Promise.all(
    ['/', '/stream'].map(async (path) => (await fetch(url + path)).text()),
  )
  expect(streamed).toBe(built)
  expect(built).toMatch(/Hello, reader.*a year of 687 days.*could not render/s)

  const tab = await newPage()
  await tab.goto(`${url}/stream`)
  await tab.click('text=Nested')
  await tab.click('.panel .counter')
  await expect.poll(() => textOf(tab, '.panel')).toBe('Count: 101')
})
