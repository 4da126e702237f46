// The logic for file systems that are not this one, on a stand-in for node:fs.
import { renameSync } from 'node:fs'
import { expect, onTestFinished, test, vi } from 'vitest'
import { build } from '../../src/site/index.js'
import { project } from '../support/project.js'

const system = vi.hoisted(() => ({ busy: 0 }))

vi.mock('node:fs', async (original) => {
  const fs = await original()
  /** In dist, a name stands for an entry that is there in any case. */
  const spelled = (path) => {
    const [, folder, name] = /^(.*\/dist(?:\/.*)?)\/([^/]+)$/.exec(path) ?? []
    if (!folder) return path
    const parent = spelled(folder)
    const names = fs.existsSync(parent) ? fs.readdirSync(parent) : []
    return `${parent}/${names.find((each) => each.toLowerCase() === name.toLowerCase()) ?? name}`
  }
  const ignoringCase = (name) => [name, (path, ...rest) => fs[name](spelled(path), ...rest)]
  return {
    ...fs,
    ...Object.fromEntries(['statSync', 'lstatSync', 'rmSync', 'rmdirSync', 'mkdirSync'].map(ignoringCase)),
    // As on macOS and Windows, a copy has the time of its original.
    copyFileSync(from, to) {
      fs.copyFileSync(from, to)
      fs.utimesSync(to, 1, 1)
    },
    renameSync(from, to) {
      if (to.includes('/dist/') && system.busy-- > 0)
        throw Object.assign(new Error('EPERM'), { code: 'EPERM' })
      fs.renameSync(from, spelled(to))
    },
  }
})

function siteWith(files) {
  const site = project({ 'components/helper.js': '', ...files })
  const [input, components, out] = ['site', 'components', 'dist'].map(site.path)
  return { ...site, build: () => build({ input, components, out }) }
}

test('where case is ignored, a file or a folder that is renamed by case alone stays, under its new name', async () => {
  const site = siteWith({ 'site/Logo.png': 'a', 'site/Img/a.png': 'b', 'site/Img/b.png': 'c' })
  await site.build()
  renameSync(site.path('site/Logo.png'), site.path('site/logo.png'))
  renameSync(site.path('site/Img'), site.path('site/img'))
  await site.build()
  expect(site.contents('dist')).toEqual({ 'logo.png': 'a', 'img/a.png': 'b', 'img/b.png': 'c' })
})

test.each([
  ['win32', []],
  ['linux', [{ message: expect.stringContaining('EPERM') }]],
])('on %s, a rename that is refused twice gives the failures %j', async (value, failures) => {
  const site = siteWith({ 'site/a.txt': 'a' })
  const { platform } = process
  onTestFinished(() => Object.defineProperty(process, 'platform', { value: platform }))
  Object.defineProperty(process, 'platform', { value })
  system.busy = 2
  expect((await site.build()).failures).toMatchObject(failures)
})
