import { expect, onTestFinished, test } from 'vitest'
import { createSite } from '../../dist/build/index.js'
import { failure } from '../support/helpers.js'
import { COUNTER, page, project } from '../support/project.js'

async function open(files, options) {
  const folder = project({
    'components/x-a.tsx': `import '../lib/a.css'\n${COUNTER}`,
    'lib/a.css': 'b { top: 0 }',
    ...files,
  })
  const site = await createSite({ components: folder.path('components'), ...options })
  onTestFinished(site.close)
  return { folder, site, render: (source, more) => site.render(source, { path: 'index.html', ...more }) }
}

test('a page has its URL and its own data, and Head and links reach the head that it gets later', async () => {
  const { site, render } = await open(
    {
      'components/x-b.jsx': `import { Head, useMeta } from 'competent/component'
        import url from './b.svg'
        export default () => <><Head><title>{useMeta().data}</title></Head><a href={useMeta().url}><img src={url} /></a></>`,
      'components/b.svg': ' '.repeat(5000),
    },
    { base: './', data: 'site' },
  )
  const rendered = await render('<x-b />\n\n<x-a start="1" />', {
    path: 'a/index.html',
    format: 'markdown',
    data: 'own',
  })
  const { pages, assets } = await site.link([structuredClone({ ...rendered, html: page(rendered.html) })])
  const [css, image] = ['.css', '.svg'].map((end) => [...assets.keys()].find((name) => name.endsWith(end)))
  expect(pages).toEqual([
    `<!doctype html><html><head><title>own</title><link rel="stylesheet" href="../${css}"></head><body><a href="/a/"><img src="../${image}"/></a>\n\n<button>n=1</button></body></html>`,
  ])
})

test('with islands, pages that are linked one by one share a script, and no other may be an island', async () => {
  const { site, render } = await open(
    { 'components/islands/x-b.tsx': COUNTER, 'components/x-c.tsx': COUNTER },
    { islands: ['x-a'] },
  )
  const scriptFor = async (key) =>
    /src="(.*?)"/.exec((await site.link([await render(`<${key} client:idle />`)])).pages[0])[1]
  expect(await scriptFor('x-a')).toBe(await scriptFor('x-b'))
  expect((await failure(render('<x-c client:idle />'))).message).toContain('cannot be an island')
})

test('inputs name what to watch, and reload reads it, also after a failure', async () => {
  const { folder, site, render } = await open({ 'lib/a.css': 'b { top: "' })
  expect((await failure(render(''))).failures).toMatchObject([
    { file: expect.stringMatching(/a.css$/), line: 1 },
  ])
  expect(site.inputs).toEqual(expect.arrayContaining(['components', 'lib/a.css'].map(folder.path)))
  const cssFor = async (rendered) => `${[...(await site.link([rendered])).assets.values()]}`
  const renders = []
  for (const top of [1, 2, 3]) {
    folder.write({ 'lib/a.css': `b { top: ${top}px }` })
    await site.reload()
    renders.push(await render('<x-a />'))
  }
  expect(await cssFor(renders[2])).toBe('b{top:3px}')
  expect((await failure(site.link(renders))).message).toBe(
    'index.html was rendered before the components were read again. Render it again.',
  )
})

test('it says what is wrong with a page, with its options, and with what a converter has done', async () => {
  const { site, render } = await open({})
  expect((await failure(render('<x-a>\n<x-a client:no />', { filename: 'a.md' }))).failures).toMatchObject([
    { file: 'a.md', line: 1 },
    { file: 'a.md', line: 2 },
  ])
  for (const path of [undefined, '../a.html'])
    expect((await failure(render('', { path }))).message).toContain('path must be')
  expect((await failure(site.link([{ html: '' }]))).message).toContain('{ ...page, html }')
  const { warnings } = await site.link([{ ...(await render('<x-a client:load />')), html: 'n=0' }])
  expect(warnings).toMatchObject([{ message: expect.stringContaining('Its islands were lost') }])
  const island = await render('<x-a client:load />')
  const sanitised = { ...island, html: island.html.replace(' island ', ' ') }
  expect((await failure(site.link([sanitised]))).message).toContain('lost the attribute island')
  expect((await failure(open({}, { islands: ['x-none'] }))).message).toContain('which is no key')
})

test('reload runs no module again if nothing has changed, unless a component reads the disk', async () => {
  const counting = (name) =>
    `globalThis.${name} = (globalThis.${name} ?? 0) + 1\nexport default () => globalThis.${name}`
  const folder = project({ 'components/x-a.js': counting('loads'), 'word.txt': 'one' })
  const site = await createSite({ components: folder.path('components') })
  const reloaded = (source) =>
    site.reload().then(async () => (await site.render(source, { path: 'a.html' })).html)
  expect([await reloaded('<x-a />'), await reloaded('<x-a />')]).toEqual(['1', '1'])
  folder.write({
    'components/x-b.js': `import { readFileSync } from 'node:fs'
      const word = readFileSync(new URL('../word.txt', import.meta.url), 'utf8')\nexport default () => word`,
  })
  expect(await reloaded('<x-b />')).toBe('one')
  folder.write({ 'word.txt': 'two' })
  expect(await reloaded('<x-b />')).toBe('two')
  await site.close()
  await expect(reloaded('<x-b />')).rejects.toThrow('The site is closed')
})

test('a page that holds others gets their script and styles from a list of needs, and is warned without', async () => {
  const folder = project({
    'components/x-counter.tsx': `import './a.css'\n${COUNTER}`,
    'components/a.css': 'button { top: 1px }',
    'components/x-title.jsx':
      "import { Head } from 'competent/component'\nexport default ({ text }) => <Head><title>{text}</title></Head>",
  })
  const site = await createSite({ components: folder.path('components') })
  onTestFinished(site.close)
  const post = (name, idPrefix) =>
    site.render(`<x-title text="${name}" /><x-counter client:load />`, { path: `${name}.html`, idPrefix })
  const linkIndex = async (posts, listed) => {
    const index = await site.render('<x-title text="index" />', { path: 'index.html' })
    const html = page(posts.map((each) => each.html).join(''))
    const { pages, warnings } = await site.link([
      { html, needs: listed ? [index, ...posts].map(({ needs }) => needs) : index.needs },
      ...posts,
    ])
    return [
      pages[0].match(/<title>\w+|<script|"stylesheet"| id="\w+"/g),
      warnings.map(({ message }) => message),
    ]
  }
  const [apart, alike] = [
    [await post('a', 'a'), await post('b', 'b')],
    [await post('a', 'c'), await post('b', 'c')],
  ]
  expect(await linkIndex(apart, true)).toEqual([
    ['<title>index', '"stylesheet"', '<script', ' id="a2"', ' id="b2"'],
    [],
  ])
  expect((await linkIndex(alike, true))[1]).toEqual([
    expect.stringMatching(/^index.html: Two of its islands.*idPrefix/),
  ])
  expect((await linkIndex(apart, false))[1]).toEqual([
    expect.stringMatching(/^index.html: It holds the island <x-counter>/),
  ])
})

test('watch calls back once the site has reloaded, also for an import and after a mistake, until close', async () => {
  const folder = project({
    'components/x-a.js': "export { default } from '../lib/a.js'",
    'lib/a.js': "export default () => 'one'",
  })
  const site = await createSite({ components: folder.path('components') })
  const seen = []
  site.watch(async () =>
    seen.push(
      await site.render('<x-a /><x-b />', { path: 'a.html' }).then(
        ({ html }) => html,
        () => 'failed',
      ),
    ),
  )
  for (const [files, text] of [
    [{ 'lib/a.js': "export default () => 'two'" }, 'two<x-b />'],
    [{ 'lib/a.js': '(' }, 'failed'],
    [{ 'lib/a.js': "export default () => 'three'" }, 'three<x-b />'],
    [{ 'components/new/x-b.js': "export default () => 'b'" }, 'threeb'],
    [{ 'components/new/x-b.js': "export default () => 'c'" }, 'threec'],
  ]) {
    folder.write(files)
    await expect.poll(() => seen.at(-1)).toBe(text)
  }
  const before = process.getActiveResourcesInfo().filter((kind) => kind === 'FSEventWrap').length
  await site.close()
  await expect
    .poll(() => process.getActiveResourcesInfo().filter((kind) => kind === 'FSEventWrap').length)
    .toBeLessThan(before)
})
