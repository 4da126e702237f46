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

test('render takes --update, --assets and --watch', async () => {
  const region = (content) => `A\n\n<!-- <x-include file="a.txt" /> -->\n${content}\n<!-- /x-include -->\n`
  const site = project({ 'components/x-include.jsx': INCLUDE, 'a.md': region('old'), 'a.txt': 'one' })
  const codeOf = async (flags) => (await site.cli(`render --update a.md --assets made ${flags}`)).code
  expect([await codeOf('--check'), await codeOf(''), await codeOf('--check')]).toEqual([1, 0, 0])
  const link = linkIn(site.read('a.md'))
  expect([site.read('a.md').replace(/ \w{8} -->/, ' -->'), site.read(link)]).toEqual([
    region(`<a href="${link}">one</a>`),
    'one',
  ])
  expect(link).toMatch(/^\.\/made\//)

  site.start('render --update a.md --watch')
  site.write({ 'a.txt': 'two' })
  await expect.poll(() => site.read('a.md')).toContain('>two<')
})

test('regions with no digest pass --check, and those with one are read by its stored value', async () => {
  const stored = (digest) =>
    `<!-- <x-a /> -->\r\n- Thé, 2\r\n<!-- /x-a${digest} -->\r\n\r\nSay <!-- <x-a /> -->- Thé, 2<!-- /x-a${digest} -->.\r\n`
  const says = (text) => ({
    'components/x-a.js': `import { raw } from 'competent/component'\nexport default () => raw('${text}')`,
  })
  const site = project({ ...says('- Thé, 2'), 'a.md': stored(''), 'b.md': stored(' 380deee8') })
  expect(await site.cli('render --update a.md b.md --check')).toMatchObject({ code: 0, stderr: '' })
  site.write(says('Hi'))
  await site.cli('render --update a.md b.md')
  expect([site.read('a.md'), site.read('b.md')]).toEqual(
    Array(2).fill(stored(' 683af69a').replaceAll('- Thé, 2', 'Hi')),
  )
})
