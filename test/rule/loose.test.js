import { createRequire } from 'node:module'
import competent from 'competent'
import { expect, test } from 'vitest'

const { Replaceable } = createRequire(import.meta.url)('restream')
const run = (source, config) =>
  Replaceable.replace(new Replaceable(competent({ 'x-a': () => 'A' }, config)), source)

test.each([
  'if a <b then\n\n%',
  'Use `<script>` here.\n\n%\n\nAnd `</script>`.',
  'Use `<!--` here.\n\n% and -->',
  'A lone <textarea> or <!-- or <?php or </ and\n%',
  'a <b c="d\n\n%',
  '```html\n<style>\n```\n\n%\n<style></style>',
  'Write `<x-a>` and then\n%\nand `</x-a>`.',
  '`a` <!-- ` <x-a/> --> <i @a="` <x-a/>" b=\'<\'> % <script>`<x-a/>`</script> `<!-- <x-a/> -->` `%`',
])('with no format, the rule renders the marked places of %j and no other', async (source) => {
  expect(await run(source.replaceAll('%', '<x-a/>'))).toBe(source.replaceAll('%', 'A'))
})

test('with the format html, it reads as a browser does', async () => {
  expect(await run('if a <b then <x-a/>', { format: 'html' })).toBe('if a <b then <x-a/>')
})

test.each(['```', '~~~', '`'])('%s that is left open in an element ends with that element', async (fence) => {
  const element = `<x-a>${fence.length > 1 ? '\n' : ''}${fence}${fence.length > 1 ? '\n' : ''}</x-a>`
  expect(await run(`${element} ${element} <x-a>`)).toBe('A A <x-a>')
})
