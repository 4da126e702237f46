// Flags, options and types that no other file here pins.
import { expect, onTestFinished, test } from 'vitest'
import { createSite, dev } from '../../dist/build/index.js'
import { createMiddleware } from '../../dist/server/index.js'
import { COUNTER, page, project, run } from '../support/project.js'

const STYLED = {
  'components/islands/x-counter.tsx': `import './a.css'\n${COUNTER}`,
  'components/islands/a.css': 'button { top: 1px }',
}

test('render takes --out, --check and --strict', async () => {
  const site = project({ ...STYLED, 'a.md': '<x-counter start="2" />', 'typo.md': '<x-countr />' })
  const codeOf = async (args) => (await site.cli(`render ${args}`)).code
  expect([await codeOf('a.md --out new/b.md --check'), site.list('.').includes('new/b.md')]).toEqual([
    1,
    false,
  ])
  expect(await site.cli('render a.md --out new/b.md')).toMatchObject({ code: 0, stdout: '', stderr: '' })
  expect(site.read('new/b.md')).toBe('<button>n=2</button>')
  const others = [
    'a.md --out new/b.md --check',
    'a.md --check',
    'a.md --out a.md',
    'typo.md',
    'typo.md --strict',
  ]
  expect(await Promise.all(others.map(codeOf))).toEqual([0, 2, 2, 0, 1])
})

test('--mode chooses the .env file, and a hint is listed but fails no strict build', async () => {
  const site = project({
    '.env.staging': 'PUBLIC_A=staged',
    'components/x-a.tsx': 'export default ({ a = 1 }) => import.meta.env.PUBLIC_A + a',
    'site/index.html': '<x-a server:other />',
  })
  const { code, stdout } = await site.cli('build --mode staging --strict --json')
  expect([code, site.read('dist/index.html')]).toEqual([0, 'staged1'])
  expect(JSON.parse(stdout).hints).toMatchObject([{ file: 'site/index.html', line: 1, column: 1, count: 1 }])
})

test('client:none turns a defaultTrigger off, and a heading has its source', async () => {
  const site = project({
    'components/x-a.jsx': "export default Object.assign(() => <i />, { defaultTrigger: 'client:idle' })",
    'components/x-toc.jsx': `import { raw, useMeta } from 'competent/component'
      export default Object.assign(() => raw(useMeta().page.headings[0].source), { afterPage: true })`,
    'site/a.md': '# *A*\n\n<x-toc /><x-a client:none />',
    'site/b.html': '<x-a />',
  })
  await site.build()
  expect([site.read('dist/a.md'), site.read('dist/b.html')]).toEqual([
    '# *A*\n\n*A*<i></i>',
    expect.stringContaining('"on":{"idle":""}'),
  ])
})

test('dev takes host, also as --host', async () => {
  const site = project({ ...STYLED, 'site/index.html': page('<x-counter />') })
  const paths = { input: site.path('site'), components: site.path('components'), out: site.path('dist') }
  const server = await dev({ ...paths, port: 0, host: '127.0.0.1' })
  onTestFinished(server.close)
  for (const { url } of [server, await site.dev('--host 127.0.0.1')])
    expect(await (await fetch(url)).text()).toContain('n=0')
  expect(site.list('.').filter((name) => name.startsWith('dist'))).toEqual([])
})

test("createSite takes a page's data, format, filename and withIds, and inlineStyles as a server does", async () => {
  const folder = project({
    ...STYLED,
    'components/x-toc.jsx': `import { useMeta } from 'competent/component'
      export default Object.assign(() => [useMeta().filename, useMeta().url, useMeta().page.headings[0].id].join(), { afterPage: true })`,
  })
  const options = { components: folder.path('components'), inlineStyles: true, base: '/b/' }
  const [site, pages] = await Promise.all([
    createSite({ ...options, out: folder.path('out') }),
    createMiddleware(options),
  ])
  onTestFinished(() => Promise.all([site.close(), pages.close()]))
  const source = page('<h2>A</h2><x-toc /><x-counter :start="n" />')
  const withIds = (html) => html.replace('<h2', '<h2 id="a"')
  const rendered = await site.render(source, {
    path: 'a/index.html',
    filename: 'a.md',
    data: { n: 7 },
    withIds,
  })
  const linked = await site.link([JSON.parse(JSON.stringify(rendered))])
  expect(linked).toMatchObject({ warnings: [], hints: [], assets: expect.any(Map) })
  expect(linked.pages[0]).toMatch(/<style[^>]*>button{top:1px}.*a\.md,\/b\/a\/,a<button>n=7/s)
  expect((await site.render('`<x-counter />`', { path: 'a.html', format: 'markdown' })).html).toBe(
    '`<x-counter />`',
  )
  await expect(site.render('<x-counter>', { path: 'a.html' })).rejects.toMatchObject({
    failures: [{ file: 'a.html', line: 1, column: 1 }],
  })
  const app = () => new Response(page('<x-counter />'), { headers: { 'content-type': 'text/html' } })
  expect(await (await pages.fetch(new Request('http://localhost/'), app)).text()).toContain(
    '>button{top:1px}',
  )
})

test('Replaceable, and the types of createSite and of the older package', async () => {
  const site = project({
    'main.mts': `import { competent, type CompetentComponent, type ExportedComponent, type MakeCompsConfig, type Props, Replaceable, type ReplaceableContext } from 'competent'
      import { type CreateSiteOptions, createSite, defineConfig, type LinkablePage, type Linked, type Site, type SitePage, type SitePageOptions } from 'competent/build'
      export type Older = [CompetentComponent, ExportedComponent, MakeCompsConfig, Props, ReplaceableContext]
      export const text: string = await Replaceable.replace(new Replaceable(competent({})), '')
      defineConfig({ inlineStyles: true })
      const site: Site = await createSite({ islands: [], out: '', inlineStyles: true } satisfies CreateSiteOptions)
      const rendered: SitePage = await site.render('', { path: '' } satisfies SitePageOptions)
      export const linked: Linked = await site.link([rendered satisfies LinkablePage])
      export const inputs: string[] = site.inputs`,
    'tsconfig.json': '{ "compilerOptions": { "module": "nodenext", "strict": true, "noEmit": true } }',
  }).link('competent', 'preact')
  const compiled = await run(process.execPath, ['node_modules/typescript/bin/tsc', '-p', site.dir])
  expect(compiled).toMatchObject({ code: 0, stdout: '' })
})
