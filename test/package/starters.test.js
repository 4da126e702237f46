// `competent init` and its starters, and the site that the starter `docs` makes of our own docs.
import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { expect, inject, test } from 'vitest'
import { serveFolder, shows, useBrowser, visit } from '../support/browser.js'
import { project, run } from '../support/project.js'

const newPage = useBrowser()
const AXE = readFileSync('test/node_modules/axe-core/axe.min.js', 'utf8')

/** A starter, built. What it installs is linked from the checkout. */
async function started(name, files = {}) {
  const site = project(files)
  expect(await site.cli(`init ${name}`)).toMatchObject({ code: 0, stderr: '' })
  site.link('competent', ...Object.keys(JSON.parse(site.read('package.json')).dependencies))
  const program =
    name === 'docs'
      ? ['node_modules/@11ty/eleventy/cmd.cjs']
      : ['node_modules/competent/dist/cli/main.js', 'build', '--strict']
  expect(await run(process.execPath, program, { cwd: site.dir })).toMatchObject({ code: 0, stderr: '' })
  return site
}

async function violations(tab) {
  await tab.evaluate(AXE)
  const found = await tab.evaluate('axe.run()')
  return found.violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`)
}

test('the first starter builds, has its types, and counts', async () => {
  const site = await started('')
  expect(await run(process.execPath, ['node_modules/typescript/bin/tsc', '-p', site.dir])).toMatchObject({
    code: 0,
  })
  const tab = await newPage()
  const complaints = await visit(tab, await serveFolder(site.path('dist')))
  await tab.click('button')
  await shows(tab, 'button').toBe('Clicked 4 times')
  expect([complaints, await violations(tab)]).toEqual([[], []])
})

test('init replaces no file and no script, and says what it left', async () => {
  const manifest = { scripts: { dev: 'mine' }, devDependencies: { competent: 'a', preact: '10' } }
  const site = project({ 'README.md': '# Mine', 'package.json': JSON.stringify(manifest, null, '\t') })
  const { stdout } = await site.cli('init docs')
  expect(stdout).toMatch(
    /Left {2}README\.md.*Wrote docs\/writing\.md.*Left {2}the script "dev".*npm install\n {2}npx eleventy/s,
  )
  expect([site.read('README.md'), site.read('package.json').slice(0, 3)]).toEqual(['# Mine', '{\n\t'])
  const { scripts, dependencies, devDependencies } = JSON.parse(site.read('package.json'))
  expect([scripts, dependencies, devDependencies.preact, 'shiki' in devDependencies]).toEqual([
    { dev: 'mine', build: 'eleventy --quiet' },
    undefined,
    '10',
    true,
  ])
})

test('init keeps what is installed or built out of git, and leaves a .gitignore that is there', async () => {
  const [fresh, own] = [project({}), project({ '.gitignore': 'mine' })]
  for (const site of [fresh, own]) await site.cli('init')
  expect([fresh.read('.gitignore'), own.read('.gitignore')]).toEqual([
    'node_modules\ndist\n_site\n.competent\n',
    'mine',
  ])
})

test.each([
  ['init blog', {}, /"blog" is not a starter/],
  ['init', { 'package.json': '{' }, /package.json cannot be read, so nothing was written/],
  ['build', {}, /npx competent init/],
])('%s in %j writes nothing, and names the next step', async (args, files, message) => {
  const site = project(files)
  expect([(await site.cli(args)).stderr, site.list('.')]).toEqual([
    expect.stringMatching(message),
    Object.keys(files),
  ])
})

test('dev names the next step for a site of Markdown alone', async () => {
  const { url } = await project({ 'site/index.md': '# A' }).dev('--no-write')
  expect(await (await fetch(url)).text()).toContain('npx competent init docs')
})

test('the tarball has each starter, and nothing that was built in one', async () => {
  const packed = (await run('tar', ['tzf', inject('tarball')])).stdout
    .split('\n')
    .filter((name) => name.includes('/example/'))
  const tracked = (await run('git', ['ls-files', 'example/docs', 'example/first', 'example/server'])).stdout
    .trim()
    .split('\n')
  expect(
    packed
      .map((name) => name.replace('package/', ''))
      .filter((name) => name !== 'example/README.md')
      .sort(),
  ).toEqual(tracked.filter((name) => !name.endsWith('.npmrc')).sort())
})

test('the starter docs: search opens a second tab, tabs stay in step, and all passes axe', async () => {
  const site = await started('docs')
  const flags =
    '--ignoreConfig --noEmit --strict --skipLibCheck --target es2023 --module preserve --jsx react-jsx --jsxImportSource preact --types competent/env'
  const sources = site
    .list('components')
    .filter((name) => name.endsWith('.tsx'))
    .map((name) => `components/${name}`)
  expect(
    (await run(resolve('node_modules/.bin/tsc'), [...flags.split(' '), ...sources], { cwd: site.dir }))
      .stdout,
  ).toBe('')
  const origin = await serveFolder(site.path('_site'))
  const tab = await newPage()
  const complaints = await visit(tab, origin)
  await tab.locator('[type=search]').pressSequentially('workspace')
  await shows(tab, '.results mark').toContain('workspace')
  await tab.keyboard.press('Enter')
  await tab.waitForURL('**/docs/writing/#pnpm')
  const chosen = () => expect.poll(() => tab.locator('[aria-selected=true]').allTextContents())
  await chosen().toEqual(['pnpm', 'npm'])
  await tab.press('[aria-selected=true] >> nth=1', 'ArrowRight')
  await tab.goto(`${origin}/docs/writing/`)
  await chosen().toEqual(['pnpm', 'pnpm'])
  await tab.click('#pnpm .code button')
  await shows(tab, '#pnpm .code button').toMatch(/opied/)

  expect(await violations(tab)).toEqual([])
  await tab.click('.theme')
  await expect.poll(() => tab.evaluate('localStorage.theme')).toBe('dark')
  await tab.reload()
  await tab.click('.menu')
  expect([
    await tab.evaluate('document.documentElement.style.colorScheme'),
    await violations(tab),
    complaints,
  ]).toEqual(['dark', [], []])
})

test('the starter docs publishes the media that pages use, by Markdown or by HTML, and no others', async () => {
  const used = ['docs/a b.png', 'docs/clip.mp4', 'img/dark.svg', 'img/light.svg', 'paper.pdf', 'top.png']
  const site = await started('docs', {
    ...Object.fromEntries([...used, 'invoice.pdf', 'docs/screenshot.png'].map((name) => [name, name])),
    'docs/media.md': `![](a%20b.png) ![](/top.png) [Paper](../paper.pdf#page=2) <a href="writing.md#tabs">Tabs</a>

<picture><source srcset="../img/dark.svg 2x"><img src="../img/light.svg" alt=""></picture>
<video src="clip.mp4"></video>`,
  })
  const built = site.contents('_site')
  expect(
    Object.keys(built)
      .filter((name) => /\.(?:png|mp4|svg|pdf)$/.test(name))
      .sort(),
  ).toEqual(used)
  for (const url of [
    '/docs/a%20b.png',
    '/paper.pdf#page=2',
    '/docs/writing/#tabs',
    '/img/dark.svg 2x',
    '/docs/clip.mp4',
  ])
    expect(built['docs/media/index.html']).toContain(`"${url}"`)
})

test('our README and docs make a site with no broken link or anchor', async () => {
  const site = project({})
  expect(await run(process.execPath, ['scripts/docs.js', site.dir])).toMatchObject({ code: 0, stderr: '' })
  const files = site.contents('.')
  const pages = Object.entries(files).filter(([name]) => name.endsWith('.html'))
  const broken = pages.flatMap(([name, html]) =>
    Array.from(
      html.matchAll(/<(?:a|img|script|link)\b[^<>]*? (?:href|src)="([^"]*)"/g),
      ([, href]) => new URL(href, `file:///${name}`),
    )
      .filter(({ protocol, pathname, hash }) => {
        const target = files[pathname.slice(1).replace(/(?<=^|\/)$/, 'index.html')]
        return (
          protocol === 'file:' && !(target && (!hash || target.includes(` id="${decodeURI(hash.slice(1))}"`)))
        )
      })
      .map(({ pathname, hash }) => `${name}: ${pathname}${hash}`),
  )
  expect([pages.length > 30, broken]).toEqual([true, []])
})
