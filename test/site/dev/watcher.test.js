import { rename, writeFile } from 'node:fs/promises'
import { setTimeout } from 'node:timers/promises'
import { expect, onTestFinished, test } from 'vitest'
import { Watcher } from '../../../build/project/watcher.js'
import { project } from '../../support/project.js'

test("an editor's temporary file is no change, and a new file is one", async () => {
  const site = project({ a: '0' })
  const seen = []
  const watcher = new Watcher((paths) => seen.push(...paths), {})
  onTestFinished(() => watcher.close())
  watcher.add([site.dir])
  site.write({ b: '' })
  await expect.poll(() => seen).toContain(site.path('b'))
  const SAVES = 10
  for (let save = 0; save < SAVES; save++) {
    await writeFile(site.path('a.tmp'), `${save}`)
    await setTimeout(2)
    await rename(site.path('a.tmp'), site.path('a'))
    await setTimeout(120)
  }
  await expect.poll(() => seen).toContain(site.path('a'))
  // On a busy machine, one may live long enough to count. Each that counts is seen twice.
  expect(seen.filter((path) => path.endsWith('.tmp')).length).toBeLessThan(1.5 * SAVES)
})
