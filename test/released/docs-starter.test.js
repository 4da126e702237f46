// A project that `competent init docs` made when the starter ran on Eleventy.
import { cpSync } from 'node:fs'
import { expect, test } from 'vitest'
import { serveFolder, shows, useBrowser, visit } from '../support/browser.js'
import { project, run } from '../support/project.js'

const newPage = useBrowser()

test('the docs starter on Eleventy builds, and its tabs work', async () => {
  const site = project({})
  cpSync('test/released/programs/docs-starter', site.dir, { recursive: true })
  site.link(...Object.keys(JSON.parse(site.read('package.json')).dependencies))
  const built = await run(process.execPath, ['node_modules/@11ty/eleventy/cmd.cjs', '--quiet'], {
    cwd: site.dir,
  })
  expect(built).toMatchObject({ code: 0, stderr: '' })
  const tab = await newPage()
  const complaints = await visit(tab, `${await serveFolder(site.path('_site'))}/docs/writing/`)
  await tab.click('[role=tab]:text("pnpm")')
  await shows(tab, '[aria-selected=true]').toBe('pnpm')
  expect(complaints).toEqual([])
})
