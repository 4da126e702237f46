// The oracle "Markdown means what it meant": rendering and then converting keeps what converting first gives.
import { HtmlRenderer, Parser } from 'commonmark'
import { createRenderer } from 'competent'
import { raw } from 'competent/component'
import fc from 'fast-check'
import MarkdownIt from 'markdown-it'
import { expect, test } from 'vitest'

const components = {
  'x-box': ({ children }) => <div>{children}</div>,
  'x-span': ({ children }) => <span>{children}</span>,
  'x-async': async ({ children }) => <section>{children}</section>,
  'x-late': Object.assign(({ children }) => <nav>{children}</nav>, { afterPage: true }),
  'x-pair': ({ children }) => (
    <>
      <b>{children}</b>
      <i />
    </>
  ),
  'x-blocks': ({ children }) => (
    <>
      <div>{children}</div>
      <div />
    </>
  ),
  'x-bare': ({ children }) => children,
  'x-none': () => null,
  'x-image': () => <img alt="" />,
  'x-comment': () => raw('<!-- c -->'),
  'x-card': ({ title, children }) => (
    <div>
      {title}
      {children}
    </div>
  ),
  'x-styled': ({ children }) => (
    <>
      <style />
      <div>{children}</div>
    </>
  ),
  'x-listing': ({ children }) => (
    <div>
      <pre>{children}</pre>
    </div>
  ),
  'x-pre': ({ children }) => <pre>{children}</pre>,
}
const renderer = createRenderer(components)
const markdownIt = new MarkdownIt({ html: true })
const CONVERTERS = {
  'markdown-it': (text) => markdownIt.render(text),
  commonmark: (text) => new HtmlRenderer().render(new Parser().parse(text)),
}
const rendered = async (source) => (await renderer.render(source, { format: 'markdown' })).html
const meaningOf = (html) => html.match(/<(?:a|em|strong|h[1-6]|li|code|blockquote|hr)\b/g)?.join('') ?? ''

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

const oneOf = fc.constantFrom
const words = oneOf('plain', '[link](/a)', '*em*', '**strong** x', '`code`', 'a_b', '<https://a.example>')
const element = fc
  .tuple(
    oneOf(...Object.keys(components).filter((key) => !/pre|listing/.test(key))),
    oneOf('', '', ' client:idle'),
    fc.oneof(oneOf(''), words),
  )
  .map(
    ([key, trigger, content]) =>
      `<${key}${trigger}>${/none|image|comment/.test(key) ? '' : content}</${key}>`,
  )
const line = fc.oneof(
  { weight: 3, arbitrary: element },
  {
    weight: 3,
    arbitrary: fc
      .array(fc.oneof(element, words), { minLength: 2, maxLength: 3 })
      .map((parts) => parts.join(' ')),
  },
  fc.tuple(oneOf('## ', '- ', '> ', '1. '), fc.oneof(words, element)).map((parts) => parts.join('')),
  element.map((tag) => `*from\n${tag}\nto*`),
  element.map((tag) => `*An* underlined\n${tag}\nheading\n===`),
  oneOf('## Next', '```\na\n\nb\n```', '===', '***', '    indented'),
  oneOf(
    '\n<x-card>\n    <b slot="title">T</b>\n    <p>Body</p>\n</x-card>\n',
    '\n<x-box>\n\n## In\n\n</x-box>\n',
  ),
  words,
  oneOf(''),
)
const pages = fc
  .tuple(
    fc.array(line, { minLength: 1, maxLength: 5 }),
    oneOf(['', ''], ['', ''], ['> ', '> '], ['- ', '  ']),
  )
  .map(([lines, [first, rest]]) => first + lines.join('\n').replaceAll('\n', `\n${rest}`))
const SAMPLE = {
  seed: Number(process.env.SEED ?? 37),
  numRuns: Number(process.env.RUNS ?? 800),
  unbiased: true,
}

test.each(Object.entries(CONVERTERS))('under %s, generated pages keep their meaning', async (_, convert) => {
  const wrong = []
  for (const source of fc.sample(pages, SAMPLE)) {
    const output = await rendered(source)
    if (meaningOf(convert(output)) !== meaningOf(convert(source)))
      wrong.push(JSON.stringify([source, output.replace(/ data-island='.*?'/g, '')]))
  }
  expect(wrong.sort((a, b) => a.length - b.length).slice(0, 12), `${wrong.length} pages`).toEqual([])
})

test('a stream gives the same, however it is cut', async () => {
  for (const source of fc
    .sample(fc.array(pages, { maxLength: 3 }), { ...SAMPLE, numRuns: 150 })
    .map((list) => list.join('\n\n'))) {
    const stream = ReadableStream.from(source.match(/.{1,7}/gs) ?? []).pipeThrough(
      renderer.stream({ format: 'markdown' }),
    )
    expect(await new Response(stream).text()).toBe(await rendered(source))
  }
})
