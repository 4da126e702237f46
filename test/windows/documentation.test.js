// Components that read and make files give the same bytes and messages on both systems.
import { expect, test } from 'vitest'
import { COMPETENT, onBoth } from './systems.js'

const INCLUDING = {
  'components/x-include.jsx': `import { readFileSync } from 'node:fs'\nimport { useMeta } from 'competent/component'
    export default function Include({ file }) {
      const { dependOn, emit, warn, frontMatter } = useMeta()
      warn(frontMatter.title)
      return <a href={emit('a\\\\copy.txt', readFileSync(dependOn(file)))}>{readFileSync(dependOn(new URL('../é.txt', import.meta.url)), 'utf8')}</a>
    }`,
  'é.txt': 'one',
  'notes/a b.txt': 'two',
  'site/plain.html': '',
  'site/a.md':
    '---\r\ntitle: Old\r\n---\r\n<x-include file="../notes/a b.txt" />\r\n\r\n<!-- <x-include file="../é.txt" /> -->\r\n',
}

test('dependOn, emit, warn and frontMatter, under --incremental and --update', async () => {
  const { built, output, updated } = await onBoth(INCLUDING, async (site) => {
    await site.node(COMPETENT, 'build', '--incremental')
    site.write({ 'notes/a b.txt': 'three' })
    const built = await site.node(COMPETENT, 'build', '--incremental')
    const updating = await site.node(COMPETENT, 'render', '--update', site.spell('site/a.md'))
    return { built, updating, output: site.contents('dist'), updated: site.contents('site') }
  })
  expect(built.stderr).toContain('site/a.md:4:1: <x-include>: Old')
  expect(output[/href="\/(.*?)"/.exec(output['a.md'])[1]]).toBe('three')
  expect(updated[/href="\.\/(.*?)"/.exec(updated['a.md'])[1]]).toBe('one')
})
