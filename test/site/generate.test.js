// Pages with no source, and a converter's data.
import { rmSync } from 'node:fs'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { project } from '../support/project.js'

const FILES = {
  'components/x-say.js': 'export default ({ a, b }) => [a, b].join()',
  'competent.config.js': `import { existsSync, readFileSync } from 'node:fs'
    const read = (path) => (existsSync(path) ? readFileSync(path, 'utf8') : 'none')
    const html = '<!doctype html><x-say :a="a" :b="b" />'
    export default {
      data: { a: 'option', b: 'option' },
      convert: { '.md': (text, { pages }) => (text === '0' ? null : { html, data: { a: text + pages.length } }) },
      generate: async ({ pages, dependOn }) => [
        { path: 'feed.xml', content: '<x-say />' + pages.map(({ url }) => url) + read(dependOn('note.txt')) },
        ...[...new Set(pages.map(({ text }) => text))].map((text) => ({ path: 'tags/' + text + '.html', content: html, data: { b: read(dependOn('note.txt')) } })),
      ],
    }`,
  'site/a.md': '1',
}

test.each(['', '--workers 1'])(
  'generated pages are rendered, other files are not, and data lies over the option: build %s',
  async (flags) => {
    const site = project(FILES)
    await site.build(flags)
    expect(site.contents('dist')).toEqual({
      'a.html': '<!doctype html>11,option',
      'feed.xml': '<x-say />/a.htmlnone',
      'tags/1.html': '<!doctype html>option,none',
    })
  },
)

test('nothing is stale: after each file operation, --incremental and dev give what a clean build gives', async () => {
  const site = project(FILES)
  const { url } = await site.dev()
  const names = ['a.html', 'b.html', 'feed.xml', 'tags/0.html', 'tags/1.html', 'tags/2.html']
  const served = async () => {
    const responses = await Promise.all(names.map((name) => fetch(url + name)))
    const texts = await Promise.all(
      responses.map(async (each) => (await each.text()).replace(/<script.*?<\/script>/g, '')),
    )
    return Object.fromEntries(names.flatMap((name, at) => (responses[at].ok ? [[name, texts[at]]] : [])))
  }
  const step = fc.tuple(
    fc.constantFrom('site/a.md', 'site/b.md', 'note.txt'),
    fc.constantFrom('0', '1', '2', undefined),
  )
  for (const [name, text] of fc.sample(step, { seed: 48, numRuns: 10, unbiased: true })) {
    if (text) site.write({ [name]: text })
    else rmSync(site.path(name), { force: true })
    rmSync(site.path('clean'), { recursive: true, force: true })
    await site.build('--out clean')
    await site.build('--incremental')
    expect(site.contents('dist')).toEqual(site.contents('clean'))
    await expect.poll(served).toEqual(site.contents('clean'))
  }
})

test.each([
  ["[{ path: 'A.html', content: '' }]", 'A.html, which is taken by site/a.html'],
  ["[{ path: 'b', content: '' }, { path: './b', content: '' }]", 'taken by an earlier file'],
  ["[{ path: 'a/../../b', content: '' }]", 'no file in the output'],
  ["[{ path: '/b', content: '' }]", 'no file in the output'],
  ["[{ path: 'b' }]", 'must give a list'],
  ['missing()', 'generate failed: missing is not defined'],
  ["[{ path: 'tags/b.html', content: '<x-say>' }]", 'tags/b.html'],
])('generate that gives %s fails', async (result, message) => {
  const site = project({
    ...FILES,
    'site/a.html': '',
    'competent.config.js': `export default { generate: () => ${result} }`,
  })
  const { code, stderr } = await site.cli('check')
  expect([code, stderr]).toEqual([1, expect.stringContaining(message)])
})
