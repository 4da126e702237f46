// Each starter, from the tarball, by the commands that `init` prints.
import { spawn } from 'node:child_process'
import { expect, inject, onTestFinished, test } from 'vitest'
import { shows, useBrowser, visit } from '../support/browser.js'
import { freePort } from '../support/ports.js'
import { project, run } from '../support/project.js'

const newPage = useBrowser()
const { NODE_ENV: _, ...ENV } = process.env

async function shell(site, command) {
  const result = await run(command, [], { cwd: site.dir, shell: true, env: ENV })
  expect(result, command).toMatchObject({ code: 0 })
  return result.stdout
}

/** Runs a command that serves, and returns the URL that it prints. */
async function serving(site, command) {
  const env = { ...ENV, PORT: await freePort() }
  const child = spawn(command, { cwd: site.dir, shell: true, detached: true, env })
  onTestFinished(() => process.kill(-child.pid))
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text))
  await expect.poll(() => output, { timeout: 60_000 }).toMatch(/http:\S+\n/)
  return /http:\S+/.exec(output)[0]
}

async function useServer(tab) {
  await tab.waitForSelector('[data-island-awake]')
  await tab.click('button')
  await shows(tab, 'button').toContain('2 left')
  await shows(tab, 'body').toMatch(/Two cups.*No forecast/s)
}

const USES = {
  '': async (tab) => {
    await tab.waitForSelector('[data-island-awake]')
    await tab.click('button')
    await shows(tab, 'button').toBe('Clicked 4 times')
  },
  docs: async (tab) => {
    await tab.click('main a[href*=writing]')
    await tab.click('[role=tab] >> nth=1')
    await expect.poll(() => tab.getAttribute('[role=tab] >> nth=1', 'aria-selected')).toBe('true')
  },
  server: useServer,
}

test.each(Object.entries(USES))('init %s', { timeout: 240_000 }, async (name, use) => {
  const site = project({ 'package.json': '{}' })
  await shell(site, `npm install --prefer-offline --no-audit ${inject('tarball')} preact`)
  const commands = (await shell(site, `npx competent init ${name}`)).split('Next:')[1].trim().split(/\n\s*/)
  for (const command of commands.slice(0, -1)) await shell(site, command)
  const later = name === 'server' ? ['npm run build && npm run production'] : []
  for (const command of [commands.at(-1), ...later]) {
    const tab = await newPage()
    const complaints = await visit(tab, 'about:blank')
    await tab.goto(await serving(site, command), { waitUntil: 'commit' })
    await use(tab)
    expect([complaints, await tab.$('vite-error-overlay')]).toEqual([[], null])
  }
})
