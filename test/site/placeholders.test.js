// No text of a user's is taken for one of our placeholders.

import { h } from 'preact'
import { expect, onTestFinished, test } from 'vitest'
import { createSite } from '../../dist/build/index.js'
import { createRenderer } from '../../dist/render/index.js'
import { COUNTER, page, project, run } from '../support/project.js'

const TEXT =
  '<pre>@competent-loader /@competent-base/a <meta name="competent-page" content="1"> eleventy:ignore="competent" </pre>'
const FILES = {
  'components/x-counter.tsx': `import url from './a.svg'\n${COUNTER.replace('<button', '<button data-a={url} title="$mport("')}`,
  'components/a.svg': `<svg>${' '.repeat(5000)}</svg>`,
}
const PAGES = { 'index.html': page(`${TEXT}<x-counter client:load></x-counter>`), 'plain.html': page(TEXT) }
const inFolder = (folder) =>
  Object.fromEntries(Object.entries(PAGES).map(([name, text]) => [folder + name, text]))

test.each([
  ['build', inFolder('site/'), 'competent/dist/cli/main.js', 'build', '--base=./', '--every-page'],
  [
    'Vite',
    {
      ...PAGES,
      'vite.config.mjs': `import competent from 'competent/vite'
        export default { plugins: [competent()], build: { rolldownOptions: { input: ['index.html', 'plain.html'] } } }`,
    },
    'vite/bin/vite.js',
    'build',
  ],
  [
    'Eleventy',
    {
      ...PAGES,
      'eleventy.config.cjs': `module.exports = (config) => {
        config.addPlugin(require('competent/eleventy'))
        config.addGlobalData('permalink', '{{ page.filePathStem }}.html')
      }`,
    },
    '@11ty/eleventy/cmd.cjs',
    '--output=dist',
  ],
])(
  '%s keeps text that looks like a placeholder, and leaves none of its own',
  async (_, files, script, ...args) => {
    const site = project({ ...FILES, ...files }).link('competent', 'vite', '@11ty/eleventy')
    expect(await run(process.execPath, [`node_modules/${script}`, ...args], { cwd: site.dir })).toMatchObject(
      { code: 0 },
    )
    const { 'index.html': index, 'plain.html': plain, ...assets } = site.contents('dist')
    for (const html of [index, plain]) {
      expect(html).toContain(TEXT)
      expect(html.replace(TEXT, '')).not.toContain('competent-')
    }
    expect(Object.values(assets).join()).toContain('$mport(')
  },
)

test('unlinked HTML is the same in each run, and gets the loader wherever a page has it', async () => {
  const components = project(FILES).path('components')
  const [site, other] = await Promise.all([createSite({ components }), createSite({ components })])
  onTestFinished(() => Promise.all([site.close(), other.close()]))
  const [{ html }, again] = await Promise.all(
    [site, other].map((each) => each.render(PAGES['index.html'], { path: 'a.html' })),
  )
  expect(again.html).toBe(html)
  const [quote] = /"by":".*?"/.exec(html)
  const { pages } = await site.link([await site.render(quote + PAGES['index.html'], { path: 'b.html' })])
  expect(pages[0].match(/"by":".*?"/g)).toEqual([
    expect.stringMatching(/^"by":"\w{8}"$/),
    expect.stringMatching(/^"by":"\w{8}"$/),
  ])
  const joined = await site.render(PAGES['index.html'] + html, { path: 'c.html' })
  expect((await site.link([joined])).pages[0].match(/"by":"\w{8}"/g)).toHaveLength(2)
})

test("in Markdown, a component's control characters stay", async () => {
  const renderer = createRenderer({ 'x-a': () => h('p', null, '\x01=0\x01') })
  expect((await renderer.render('<x-a />', { format: 'markdown' })).html).toBe('<p>\x01=0\x01</p>')
})
