// Generators of awkward input for the property tests and the fuzzer.
import fc from 'fast-check'

export const SEED = 20261220
export const check = (arbitrary, predicate, numRuns = 2000) =>
  fc.assert(fc.property(arbitrary, predicate), { seed: SEED, numRuns })
export const checkAsync = (arbitrary, predicate, numRuns = 300, options = {}) =>
  fc.assert(fc.asyncProperty(arbitrary, predicate), { seed: SEED, numRuns, ...options })

export const joined = (pieces, maxLength = 25) =>
  fc.array(fc.oneof(...pieces), { maxLength, size: 'max' }).map((parts) => parts.join(''))

const attribute = fc.constantFrom(
  ...[
    ' a',
    ' a=1',
    ' b="<x-a/>"',
    " c='>'",
    ' d = "e"',
    ' ="x>"',
    ' f=g="h>"',
    ' i="j"k="l>"',
    '/',
    ' /',
    '\n',
  ],
  ...[' m=/', ' "n"', " o='\"'", ' p=', ' <x-a', '="q>"', '\r\n r=é', ' s="\'"', ' t=u/'],
)
const tag = (names) =>
  fc
    .tuple(fc.constantFrom(...names), fc.array(attribute, { maxLength: 3 }))
    .map(([name, attributes]) => `<${name}${attributes.join('')}>`)

const RAW = ['script', 'style', 'textarea', 'title', 'xmp', 'iframe', 'noembed', 'noframes', 'SCRIPT']
const registered = fc.constantFrom(
  '<x-a/>',
  '<x-a>',
  '</x-a>',
  '<X-A n=1>',
  '<x-b c="d">',
  '</x-b>',
  '<x-ab>',
)
const noise = fc.constantFrom(
  ...[
    '<!--',
    '-->',
    '--!>',
    '<!-->',
    '<!--->',
    '<!',
    '<?',
    '</',
    '</>',
    '<',
    '>',
    '"',
    "'",
    ' ',
    'é🙂',
    '\n',
    '-',
  ],
  ...['<!doctype html>', '<![CDATA[', ']]>', '</ x>', '<3', '</script ', '<script '],
)

export const tagSoup = joined([
  registered,
  registered,
  noise,
  tag(['x-a', 'x-b', 'i', '/i', '/x-a', 'div', 'pre', 'noscript', 'template', 'script-box']),
  tag([...RAW, ...RAW.map((name) => `/${name}`)]),
])

const wrap = (names, content) =>
  fc
    .tuple(fc.constantFrom(...names), content)
    .map(([open, inner]) => `<${open}>${inner}</${open.split(' ')[0]}>`)
const leaf = fc.constantFrom(
  '<x-a/>',
  '<x-b></x-b>',
  'text',
  '<![CDATA[ > <x-a></x-a> ]]>',
  '<!-- <x-a/> -->',
)

/** Balanced markup that goes in and out of svg and math. */
export const foreignTree = fc.letrec((tie) => ({
  nodes: fc.array(tie('node'), { maxLength: 3 }).map((nodes) => nodes.join('')),
  node: fc.oneof(
    { maxDepth: 6, depthSize: 'medium' },
    leaf.map((text) => text.replace('<x-a/>', '<x-a></x-a>')),
    wrap(
      ['svg', 'svg', 'math', 'g', 'foreignObject', 'desc', 'mi', 'annotation-xml encoding="text/html"'],
      tie('nodes'),
    ),
    wrap(
      ['style', 'title', 'script'],
      leaf.filter((text) => text !== '<x-a/>'),
    ),
    fc.constantFrom('<svg/>', '<svg><style/></svg>', '<svg><br><style><x-a/></style>'),
  ),
})).nodes

export const markdown = joined(
  [
    fc.constantFrom('<x-a/>', '<x-a/>', '<x-a b="c"/>', '<x-a\n/>', '<x-a b="`"/>', '<x-a b=]/>', '<x-a "/>'),
    fc.constantFrom('\n', '\n', '\n', '\n\n', '\r\n', ' ', '  ', '   ', '    ', '\t', 'a', 'text '),
    fc.constantFrom(
      '\n> ',
      '>',
      '\n- ',
      '- ',
      '* ',
      '\n1. ',
      '2) ',
      '\n-',
      '\n  ',
      '\n    ',
      '# ',
      '\n==\n',
      '\n***',
    ),
    fc.constantFrom(
      '`',
      '``',
      '```',
      '\n```\n',
      '\n~~~',
      '\\',
      '\\\\',
      '[',
      ']',
      '](',
      ')',
      '(',
      '![',
      '"',
      ' "t"',
    ),
    fc.constantFrom(
      '<div>',
      '</div>',
      '<pre>',
      '</pre>',
      '<!--',
      '-->',
      '<?',
      '?>',
      '<a@b.c>',
      '<ab:`>',
      '\n[r]: ',
    ),
  ],
  18,
)

/** Cuts a string or bytes at the given places. */
export function cut(input, places) {
  const ends = [...new Set(places.map((place) => place % (input.length + 1))), input.length].sort(
    (a, b) => a - b,
  )
  return ends.map((end, index) => input.slice(ends[index - 1] ?? 0, end))
}

/** Gives each tag a number, so that it can be told which were found. */
export function numbered(text) {
  let count = 0
  return text.replaceAll('<x-a', () => `<x-a n${count++}`)
}
