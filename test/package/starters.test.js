// `competent init` and its starters, and the site that `competent/docs` makes of our own docs.
import { readFileSync } from 'node:fs'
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
  const program = ['node_modules/competent/dist/cli/main.js', 'build', '--strict']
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
    /Left {2}README\.md.*Wrote docs\/writing\.md.*Left {2}the script "dev".*npm install\n {2}npx competent dev/s,
  )
  expect([site.read('README.md'), site.read('package.json').slice(0, 3)]).toEqual(['# Mine', '{\n\t'])
  const { scripts, dependencies, devDependencies } = JSON.parse(site.read('package.json'))
  expect([scripts, dependencies, devDependencies.preact, 'shiki' in devDependencies]).toEqual([
    { dev: 'mine', build: 'competent build --strict' },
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
  const { url } = await project({ 'site/index.md': '# A' }).dev()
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
