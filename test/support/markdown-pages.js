// The oracle "Markdown means what it meant": rendering and then converting keeps what converting first gives.
import { HtmlRenderer, Parser } from 'commonmark'
import fc from 'fast-check'
import MarkdownIt from 'markdown-it'
import { Fragment, h } from 'preact'

/** What a converter would change, if it took it for Markdown. */
const FRAGILE = {
  script: 'draw("a" && b < c, `*d*`)',
  lines: 'if (a) {\n    b("__c__")\n}',
  blank: 'const a = `\n\n# b\n\n    "c"`',
  style: 'a[href*="_b_"] > * { content: "\\*" }',
  raw: '<u>"a" *b* `c`</u>',
}

const code = (tag, text) => h(tag, { dangerouslySetInnerHTML: { __html: text } })

export const componentsWith = (raw) => ({
  'x-box': ({ children }) => h('div', null, children),
  'x-span': ({ children }) => h('span', null, children),
  'x-async': async ({ children }) => h('section', null, children),
  'x-late': Object.assign(({ children }) => h('nav', null, children), { afterPage: true }),
  'x-pair': ({ children }) => h(Fragment, null, h('b', null, children), h('i')),
  'x-blocks': ({ children }) => h(Fragment, null, h('div', null, children), h('div')),
  'x-bare': ({ children }) => children,
  'x-none': () => null,
  'x-image': () => h('img', { alt: '' }),
  'x-comment': () => raw('<!-- c -->'),
  'x-card': ({ title, children }) => h('div', null, title, children),
  'x-styled': ({ children }) => h(Fragment, null, h('style'), h('div', null, children)),
  'x-listing': ({ children }) => h('div', null, h('pre', null, children)),
  'x-pre': ({ children }) => h('pre', null, children),
  'x-script': () => h('div', null, code('script', FRAGILE.script)),
  'x-script-lines': () => [h('span'), code('script', FRAGILE.lines)],
  'x-script-blank': () => h('div', null, code('script', FRAGILE.blank), code('script', FRAGILE.lines)),
  'x-sheet': ({ children }) => h('div', null, children, code('style', FRAGILE.style)),
  'x-raw': () => h('div', null, raw(FRAGILE.raw)),
})
const components = componentsWith()
const WRITES = {
  'x-script': [FRAGILE.script],
  'x-script-lines': [FRAGILE.lines],
  'x-script-blank': [FRAGILE.blank, FRAGILE.lines],
  'x-sheet': [FRAGILE.style],
  'x-raw': [FRAGILE.raw],
}

const markdownIt = new MarkdownIt({ html: true })
export const CONVERTERS = {
  'markdown-it': (text) => markdownIt.render(text),
  commonmark: (text) => new HtmlRenderer().render(new Parser().parse(text)),
}

const oneOf = fc.constantFrom
const words = oneOf('plain', '[link](/a)', '*em*', '**strong** x', '`code`', 'a_b', '<https://a.example>')
const SOUND = Object.keys(components).filter((key) => !(/pre|listing/.test(key) || key in WRITES))
const element = fc
  .tuple(
    fc.oneof(
      { weight: 9, arbitrary: oneOf(...SOUND) },
      { weight: 1, arbitrary: oneOf(...Object.keys(WRITES)) },
    ),
    oneOf('', '', ' client:idle'),
    fc.oneof(oneOf(''), words),
  )
  .map(
    ([key, trigger, content]) =>
      `<${key}${trigger}>${/none|image|comment|script|raw/.test(key) ? '' : content}</${key}>`,
  )
const line = fc.oneof(
  { weight: 3, arbitrary: element },
  {
    weight: 3,
    arbitrary: fc
      .array(fc.oneof(element, words), { minLength: 2, maxLength: 3 })
      .map((parts) => parts.join(' ')),
  },
  fc
    .tuple(oneOf('## ', '- ', '> ', '1. '), fc.oneof(words, element))
    .map((parts) => parts.join(''))
    .filter((text) => !text.startsWith('## <x-raw')),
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
export const pages = fc
  .tuple(
    fc.array(line, { minLength: 1, maxLength: 5 }),
    oneOf(['', ''], ['', ''], ['> ', '> '], ['- ', '  ']),
  )
  .map(([lines, [first, rest]]) => first + lines.join('\n').replaceAll('\n', `\n${rest}`))

const meaningOf = (html) => html.match(/<(?:a|em|strong|h[1-6]|li|code|blockquote|hr)\b/g)?.join('') ?? ''
const count = (text, part) => text.split(part).length - 1

/** Renders a page, and returns 'right', 'refused', or the output if a converter reads it wrongly. */
export async function judge(renderer, source) {
  const result = await renderer.render(source, { format: 'markdown' }).catch((error) => error)
  if (/Put the tag on a line of its own/.test(result.message)) return 'refused'
  if (result instanceof Error) throw result
  const isRight = Object.values(CONVERTERS).every((convert) => {
    const [before, after] = [convert(source), convert(result.html)]
    const written = Object.entries(WRITES).flatMap(([key, texts]) =>
      Array(count(before, `</${key}>`))
        .fill(texts)
        .flat(),
    )
    const isIntact = written.every(
      (text) => count(after, text) === written.filter((each) => each === text).length,
    )
    return isIntact && meaningOf(after) === meaningOf(before)
  })
  return isRight ? 'right' : result.html.replace(/ data-island='.*?'/g, '')
}
