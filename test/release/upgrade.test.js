import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, inject, test } from 'vitest'
import { serveFolder, shows, useBrowser, visit } from '../support/browser.js'
import { COUNTER, page, project, run } from '../support/project.js'
import { MEANT } from './meant.js'

const newPage = useBrowser()

test('each difference that is meant has its step in the changelog', () => {
  const changelog = readFileSync('CHANGELOG.md', 'utf8')
  expect(MEANT.filter(({ step }) => !changelog.includes(step))).toEqual([])
})

test("the last release's loader hydrates new markup", async () => {
  const files = {
    'components/x-counter.tsx': COUNTER,
    'components/x-box.jsx': 'export default ({ children }) => <><hr />{children}</>',
    'site/index.html': page('<x-box client:load><x-counter start="3" client:load /></x-box>'),
  }
  const [current, release] = [project(files), project(files)]
  for (const [name, site] of Object.entries({ current, release }))
    await run(
      process.execPath,
      [join(inject('roots')[name], 'node_modules/competent/dist/cli/main.js'), 'build'],
      {
        cwd: site.dir,
      },
    )
  const loaderOf = (site) => /loader-(\w+)\.js/.exec(site.read('dist/index.html'))[1]
  const html = current
    .read('dist/index.html')
    .replaceAll(loaderOf(current), loaderOf(release))
    .replace(/<link rel="modulepreload".*?>/g, '')
  expect(html).toContain(' island data-island-inner=')
  release.write({ 'dist/index.html': html })

  const tab = await newPage()
  const complaints = await visit(tab, await serveFolder(release.path('dist')))
  await tab.click('button')
  await shows(tab, 'button').toBe('n=4')
  expect(complaints).toEqual([])
})
