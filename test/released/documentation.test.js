// Components that read and make files, prefixes, and regions.
import { expect, test } from 'vitest'
import { project } from '../support/project.js'

const INCLUDE = `import { readFileSync } from 'node:fs'
  import { useMeta } from 'competent/component'
  export default function Include({ file }) {
    const { dependOn, emit, warn, frontMatter } = useMeta()
    if (frontMatter.draft) warn('It is a draft.')
    const text = readFileSync(dependOn(file), 'utf8')
    return <a href={emit('copy.txt', text)}>{text}</a>
  }`
const linkIn = (text) => /href="(.*?)"/.exec(text)[1]

test('a page follows what it depends on, links what it emits, and reads its front matter', async () => {
  const site = project({
    'parts/code/include.jsx': INCLUDE,
    'competent.config.js': "export default { components: [{ from: 'parts', prefix: 'x-' }] }",
    'site/a.md': '---\ndraft: true\n---\n<x-code-include file="../a.txt" />',
    'site/b.md': '',
    'a.txt': 'one',
  })
  await site.build('--incremental')
  site.write({ 'a.txt': 'two' })
  expect(await site.build('--incremental')).toMatchObject({
    skipped: 1,
    warnings: [{ file: 'site/a.md', line: 4, message: expect.stringContaining('It is a draft.') }],
  })
  expect(site.read(`dist${linkIn(site.read('dist/a.md'))}`)).toBe('two')
})

test('render takes --update, --assets and --watch', async () => {
  const region = (content) => `A\n\n<!-- <x-include file="a.txt" /> -->\n${content}\n<!-- /x-include -->\n`
  const site = project({ 'components/x-include.jsx': INCLUDE, 'a.md': region('old'), 'a.txt': 'one' })
  const codeOf = async (flags) => (await site.cli(`render --update a.md --assets made ${flags}`)).code
  expect([await codeOf('--check'), await codeOf(''), await codeOf('--check')]).toEqual([1, 0, 0])
  const link = linkIn(site.read('a.md'))
  expect([site.read('a.md'), site.read(link)]).toEqual([region(`<a href="${link}">one</a>`), 'one'])
  expect(link).toMatch(/^\.\/made\//)

  site.start('render --update a.md --watch')
  site.write({ 'a.txt': 'two' })
  await expect.poll(() => site.read('a.md')).toContain('>two<')
})
