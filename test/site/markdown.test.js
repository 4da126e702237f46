// What a Markdown page is told where its meaning cannot be kept.
import { expect, test } from 'vitest'
import { project } from '../support/project.js'

const COMPONENTS = {
  'components/x-note.tsx': 'export default ({ children }: { children?: any }) => <div>{children}</div>',
  'components/x-rule.tsx': "export default () => '***'",
  'components/x-plain.tsx': 'export default ({ a = 1 }) => a',
}

test.each([
  ['<x-note>\nSee [the list](/list).\n</x-note>', /^1:1: <x-note> holds what looks like Markdown/],
  [
    '<x-note>\n\n    <x-plain></x-plain>\n\n</x-note>',
    /^1:1: <x-note> holds <x-plain> with an indent of four/,
  ],
  [
    '<x-plain>\n\n    <x-note></x-note>\n\n</x-plain>',
    /^1:1: <x-plain> holds <x-note> with an indent of four/,
  ],
  ['<x-note>\n\nSee [the list](/list).\n\n~~~\n\n    <x-plain />\n~~~\n\n</x-note>', /^$/],
  ['Intro.\n<x-rule></x-rule>\nTitle\n===', /^$/],
])('%j gets the hints %s', async (source, expected) => {
  const site = project({ ...COMPONENTS, 'a.md': source })
  const { warnings, hints } = JSON.parse((await site.cli('render a.md --json')).stdout)
  expect([warnings, hints.map(({ message }) => message.slice('a.md:'.length)).join()]).toEqual([
    [],
    expect.stringMatching(expected),
  ])
  expect(hints.length).toBeLessThan(2)
})

test.each(['cafe', 'café'])('a link keeps its meaning in an element that holds the word %s', async (word) => {
  const site = project({ ...COMPONENTS, 'a.md': `# é\n\n<x-note>${word} [link](/a)</x-note>.` })
  expect((await site.cli('render a.md')).stdout).toBe(`# é\n\n&#32;<div>${word} [link](/a)</div>.`)
})
