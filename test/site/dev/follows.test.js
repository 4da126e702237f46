// What `dev` has to notice besides edits to components.
import { execSync, spawn } from 'node:child_process'
import { linkSync, symlinkSync, utimesSync } from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { shows, styleOf, useBrowser, visit } from '../../support/browser.js'
import { CLI, COUNTER, page, project } from '../../support/project.js'
import { originOf } from '../../support/servers.js'

const newPage = useBrowser()
const overlay = (tab) =>
  expect.poll(() =>
    tab
      .locator('vite-error-overlay')
      .count()
      .catch(() => -1),
  )

async function open(files, path = '') {
  const site = project({ 'site/index.html': page('<x-a client:load/>'), ...files })
  const { url, builds } = await site.dev()
  const tab = await newPage()
  return { site, tab, url, builds, complaints: await visit(tab, url + path) }
}

test.each([
  [
    'late',
    {
      'node_modules/late/package.json': '{ "type": "module" }',
      'node_modules/late/index.js': 'export default 5',
    },
  ],
  ['../lib/v.ts', { 'lib/v.ts': 'export default 5' }],
])('the error of a missing %s goes when that comes', async (name, files) => {
  const { site, tab } = await open({
    'components/x-a.tsx': `import five from '${name}'\n${COUNTER.replace('start = 0', 'start = five')}`,
    // Both folders exist already, so the watcher of the project's folder sees no change.
    'node_modules/other/index.js': '',
    'lib/other.ts': '',
  })
  await overlay(tab).toBe(1)
  site.write(files)
  await tab.waitForSelector('[data-island-awake]')
  await tab.click('button')
  await shows(tab, 'button').toBe('n=6')
})

test('a stylesheet among the pages is swapped, and so is one that it imports', async () => {
  const { site, tab } = await open({
    'components/x-a.tsx': COUNTER,
    'site/index.html': page(
      '<link rel="stylesheet" href="a.css"><style>@import "c.css";</style><x-a client:load/>',
    ),
    'site/a.css': '@import "b.css"; button { top: 1px }',
    'site/b.css': 'button { left: 1px }',
    'site/c.css': 'button { right: 1px }',
  })
  await tab.click('button')
  await shows(tab, 'button').toBe('n=1')
  for (const [file, side] of [
    ['b', 'left'],
    ['c', 'right'],
    ['a', 'top'],
  ]) {
    site.write({ [`site/${file}.css`]: `button { ${side}: 2px }` })
    await styleOf(tab, 'button', side).toBe('2px')
  }
  await shows(tab, 'button').toBe('n=1')
})

test('a component that lists pages on the disk sees a new one', async () => {
  const { site, tab } = await open({
    'components/x-a.jsx':
      "import { readdirSync } from 'node:fs'\nconst names = readdirSync('site')\nexport default () => names.join()",
    'site/index.html': page('<x-a/>'),
  })
  site.write({ 'site/new.html': '' })
  await shows(tab, 'body').toBe('index.html,new.html')
})

test('it restarts for the options file, what that imports, and .env, and outlives a mistake in them', async () => {
  const options = "import word from './word.js'\nexport default { data: word }"
  const { site, tab, builds } = await open({
    'components/x-a.jsx': `import { useMeta } from 'competent/component'
      export default () => \`\${useMeta().data} \${import.meta.env.PUBLIC_A}\``,
    'site/index.html': page('<x-a/>'),
    'word.js': "export default 'one'",
  })
  // A tab notices a restart only once it has connected.
  const reaches = async (text) => {
    await shows(tab, 'body').toBe(text)
    await tab.waitForLoadState('networkidle')
  }
  await reaches('undefined undefined')
  site.write({ 'competent.config.js': options })
  await reaches('one undefined')
  site.write({ 'competent.config.js': 'export default { dat: 1 }' })
  await expect.poll(() => builds.at(-1).failures[0]?.message).toContain('"dat" is not an option')
  site.write({ 'competent.config.js': options, 'word.js': "export default 'two'" })
  await reaches('two undefined')
  site.write({ '.env': 'PUBLIC_A=a' })
  await reaches('two a')
})

test('a missing page is answered by 404.html, until it comes', async () => {
  const { site, tab, url } = await open(
    { 'components/x-a.tsx': COUNTER, 'site/404.html': page('Lost <x-a/>') },
    'a/b/',
  )
  await shows(tab, 'body').toBe('Lost n=0')
  expect((await fetch(`${url}a/b/`)).status).toBe(404)
  site.write({ 'site/a/b/index.html': page('Found') })
  await shows(tab, 'body').toBe('Found')
})

test('CommonJS is read as a build reads it', async () => {
  const { tab, url, complaints } = await open({
    'competent.config.js':
      "export default { vite: { resolve: { alias: { '~': import.meta.dirname + '/lib' } } } }",
    'components/x-a.jsx': `import { useEffect, useState } from 'preact/hooks'
      import * as all from '../lib/one.js'
      import { two } from '~/two.js'
      export default () => {
        const [late, setLate] = useState()
        useEffect(() => { import('../lib/two.js').then((module) => setLate(module.two)) }, [])
        return <p>{all.one} {two} {late}</p>
      }`,
    'lib/one.js': `// was: require('./old.js')
      const text = "require('./old.js')"
      module.exports = Object.fromEntries([['one', text.length]])`,
    'lib/two.js': "module.exports = Object.fromEntries([['two', 2]])",
    'lib/old.js': "throw new Error('SECRET')",
  })
  await shows(tab, 'p').toBe('19 2 2')
  expect(complaints).toEqual([])
  expect(await (await fetch(`${url}__competent/lib/old.js`)).text()).not.toContain('SECRET')
})

test('the option vite.server starts no second watcher', async () => {
  const { site, tab, url } = await open({
    'competent.config.js': 'export default { vite: { server: { hmr: { overlay: true } } } }',
    'components/x-a.tsx': COUNTER,
    'site/other.html': '',
  })
  await tab.click('button')
  await shows(tab, 'button').toBe('n=1')
  const other = await newPage()
  await other.goto(`${url}other.html`)
  for (const text of ['one', 'two']) {
    site.write({ 'site/other.html': page(text) })
    await shows(other, 'body').toBe(text)
  }
  await shows(tab, 'button').toBe('n=1')
})

test('with usePolling, an edit that sends no event shows', async () => {
  const files = { 'components/x-a.js': "export default () => 'one'", 'site/index.html': page('<x-a/>') }
  const { site, tab } = await open({
    ...files,
    'competent.config.js': 'export default { vite: { server: { watch: { usePolling: true } } } }',
  })
  const elsewhere = project({})
  for (const [name, text, shown] of [
    ['components/x-a.js', "export default () => 'two'", 'two'],
    ['site/index.html', page('<x-a/>!'), 'two!'],
  ]) {
    linkSync(site.path(name), elsewhere.path(shown))
    elsewhere.write({ [shown]: text })
    await shows(tab, 'body').toBe(shown)
  }
})

test('a module that only speaks of exports is no CommonJS', async () => {
  const { tab, complaints } = await open({
    'components/x-a.tsx': `import '../lib/setup.js'\n${COUNTER}`,
    'lib/setup.js': `// It has no exports. Its module.exports = is text.
      import { h } from 'preact'
      const exports = { a: import.meta.url && h }
      await exports.a`,
  })
  await tab.click('button')
  await shows(tab, 'button').toBe('n=1')
  expect(complaints).toEqual([])
})

test('it sees cp -p of the same size and time, a new target of a link, and a new folder with no birth time', async () => {
  const site = project({
    'components/a/x-a.jsx': "export default () => 'one'",
    'two.jsx': "export default () => 'two'",
    'a.html': '<x-a />',
    'b.html': 'b <x-a />',
    'site/other.html': '',
    'no-birth.cjs': `const fs = require('node:fs'), { statSync } = fs
      fs.statSync = (...args) => {
        const stats = statSync(...args)
        return stats?.isDirectory() ? Object.assign(stats, { birthtimeMs: 0, ino: 1 }) : stats
      }
      require('node:module').syncBuiltinESMExports()`,
  })
  for (const name of ['components/a/x-a.jsx', 'two.jsx']) utimesSync(site.path(name), 1, 1)
  symlinkSync('../a.html', site.path('site/index.html'))
  const child = spawn(process.execPath, ['-r', './no-birth.cjs', CLI, 'dev', '--json', '--port', '0'], {
    cwd: site.dir,
  })
  onTestFinished(() => child.kill())
  const url = await originOf(child)
  for (const [command, text] of [
    ['true', 'one'],
    ['cp -p two.jsx components/a/x-a.jsx', 'two'],
    ['ln -sfn ../b.html site/index.html', 'b two'],
    ['rm -r components/a && mkdir components/a && sed s/two/new/ two.jsx > components/a/x-a.jsx', 'b new'],
    ['cp two.jsx components/a/x-a.jsx', 'b two'],
  ]) {
    execSync(command, { cwd: site.dir })
    await expect.poll(async () => (await (await fetch(url)).text()).replace(/<.*>/, '')).toBe(text)
  }
})
