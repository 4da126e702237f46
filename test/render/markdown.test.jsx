import { createRenderer } from 'competent'
import { raw } from 'competent/component'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { CONVERTERS, componentsWith, judge, pages } from '../support/markdown-pages.js'

const renderer = createRenderer(componentsWith(raw))
const rendered = async (source) => (await renderer.render(source, { format: 'markdown' })).html

test.each([
  ['<x-box>Tip</x-box> and [more](/to).', '&#32;<div>Tip</div> and [more](/to).'],
  ['<x-box></x-box>\n## Next', '<div></div>\n\n## Next'],
  ['<x-box></x-box>\r\n```\r\na\r\n\r\nb\r\n```', '<div></div>\r\n\r\n```\r\na\r\n\r\nb\r\n```'],
  ['> <x-box></x-box>\n> - a', '> <div></div>\n>\n> - a'],
  ['- <x-box></x-box>\n  - a\n- b', '- &#32;<div></div>\n  - a\n- b'],
  [
    '<x-card>\n    <b slot="title">T</b>\n    <p>Body</p>\n</x-card>',
    '<div><b slot="title">T</b>\n    <p>Body</p>\n</div>',
  ],
  ['*a\n<x-none></x-none>\nb*', '*a\nb*'],
  ['<x-none></x-none> # a', '&#32;# a'],
  ['<x-box></x-box> [a]\n\n[a]: /a', '&#32;<div></div> [a]\n\n[a]: /a'],
  ['<x-box></x-box>\n- <x-image />', '<div></div>\n\n- <img alt/>'],
  ['- a\n<x-box></x-box>\n- b', '- a\n&#32;<div></div>\n- b'],
  ['- <x-none></x-none>\n\n  > a', '- &#32;\n\n  > a'],
  ['<x-styled>*a*</x-styled>', '&#32;<style></style><div>*a*</div>'],
  ['a\n<x-comment></x-comment>\nb\n===', 'a\n&#32;<!-- c -->\nb\n==='],
  ['a\n<x-none></x-none>\nb\n---', 'a\nb\n---'],
  ['> a\n<x-comment></x-comment>\n> b', '> a\n&#32;<!-- c -->\n> b'],
  // Nothing is lost in these.
  ['> <x-none></x-none>\n> b\n> ===', '> \n> b\n> ==='],
  ['<x-listing>a*b*c</x-listing>', '<div><pre>a*b*c</pre></div>'],
  [
    '<x-box>Tip</x-box> and snake_case, 2 * 3, [1] &amp; more.',
    '<div>Tip</div> and snake_case, 2 * 3, [1] &amp; more.',
  ],
  ['- a\n<x-box>\nb\n</x-box>', '- a\n<div>\n  b\n  </div>'],
  [
    '- a\n<x-card>\n<b slot="title">T</b>\n\n*b*\n\n</x-card>',
    '- a\n<div><b slot="title">T</b>\n\n\n  *b*\n\n  </div>',
  ],
  ['a\n<x-none></x-none>\nb', 'a\n\nb'],
  ['<x-pre>a*b*c</x-pre>', '<pre>a*b*c</pre>'],
])('%j gives %j', async (source, expected) => {
  expect(await rendered(source)).toBe(expected)
})

test('a component that writes a blank line above an underlined heading keeps it', async () => {
  const spaced = createRenderer({ 'x-spaced': ({ children }) => [raw('<div>'), children, raw('</div>\n')] })
  const { html } = await spaced.render('<x-spaced>a</x-spaced>\nTitle\n===', { format: 'markdown' })
  expect(html).toBe('<div>a</div>\n\nTitle\n===')
})

test.each(Object.entries(CONVERTERS))(
  'under %s, a script and the link after it both work',
  async (_, convert) => {
    const html = convert(await rendered('<x-script></x-script>\nSee [the docs](/d).'))
    expect(html).toBe(
      '<div><script>draw("a" && b < c, `*d*`)</script></div>\n<p>See <a href="/d">the docs</a>.</p>\n',
    )
  },
)

test.each([
  ['a\n\n## <x-script />', '3:4'],
  ['| a |\n|---|\n| <x-script /> |', '3:3'],
  ['<x-box>\n\nSee <x-script-lines /> here.\n\n</x-box>', '3:5'],
  ['*a\n<x-script />\nb*', '2:1'],
])('a script in %j fails at %s', async (source, place) => {
  await expect(rendered(source)).rejects.toThrow(
    new RegExp(`:${place}: <x-script.* Put the tag on a line of its own`),
  )
})

test('each of 600 lines in a layout is repaired', async () => {
  const output = await rendered(`<x-box>\n\n${'<x-box>Tip</x-box> and [more](/to)\n'.repeat(600)}\n</x-box>`)
  expect(CONVERTERS.commonmark(output).match(/<a href/g)).toHaveLength(600)
})

test('a string that a component returns is text', async () => {
  const text = createRenderer({ 'x-a': () => '__init__ ![](/a.png)' })
  const { html } = await text.render('<x-a />', { format: 'markdown' })
  expect(CONVERTERS.commonmark(html)).toBe('<p>__init__ ![](/a.png)</p>\n')
})

const SAMPLE = {
  seed: Number(process.env.SEED ?? 37),
  numRuns: Number(process.env.RUNS ?? 800),
  unbiased: true,
}

test('generated pages keep their meaning, and their scripts, styles and raw HTML', async () => {
  const [wrong, counts] = [[], { right: 0, refused: 0 }]
  for (const source of fc.sample(pages, SAMPLE)) {
    const verdict = await judge(renderer, source)
    if (Object.hasOwn(counts, verdict)) counts[verdict]++
    else wrong.push(JSON.stringify([source, verdict]))
  }
  expect(wrong.sort((a, b) => a.length - b.length).slice(0, 12), `${wrong.length} pages`).toEqual([])
  expect(counts.refused).toBeLessThan(counts.right / 10)
}, 600_000)

test('a stream gives the same, however it is cut', async () => {
  for (const source of fc
    .sample(fc.array(pages, { maxLength: 3 }), { ...SAMPLE, numRuns: 150 })
    .map((list) => list.join('\n\n'))) {
    const stream = ReadableStream.from(source.match(/.{1,7}/gs) ?? []).pipeThrough(
      renderer.stream({ format: 'markdown' }),
    )
    const outcome = (promise) => promise.catch(({ message }) => message)
    expect(await outcome(new Response(stream).text())).toBe(await outcome(rendered(source)))
  }
})

test('output that leaves a fence open fails', async () => {
  const open = createRenderer({ 'x-a': () => raw('text\n~~~') }).render('<x-a></x-a>\n## Next', {
    format: 'markdown',
  })
  await expect(open).rejects.toThrow(':1:1: <x-a> leaves a fence open')
})
