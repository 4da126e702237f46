import { Jsx, parseJsx } from 'competent/jsx'
import { renderToString } from 'preact-render-to-string'
import { expect, test, vi } from 'vitest'

class Account {
  name = 'n'
}
const bindings = {
  n: 2,
  list: [3, 1, 2],
  user: {
    name: 'Ada',
    greet(word) {
      return `${word} ${this.name}`
    },
  },
  twice: (value) => value * 2,
  when: new Date(0),
  account: new Account(),
  Account,
  node: <i />,
}
const components = { Card: ({ title }) => title, Account }
const html = (source, options) =>
  renderToString(<Jsx source={source} bindings={bindings} components={components} {...options} />)

test.each([
  ['1 + 2 * 3 ** n % 5', '4'],
  // biome-ignore lint/suspicious/noTemplateCurlyInString: it is the source under test
  ['`${user.name}: ${-n}`', 'Ada: -2'],
  ['n > 1 && n !== 3 ? "a" : "b"', 'a'],
  ['[5 < Infinity, NaN, -Infinity].join()', 'true,NaN,-Infinity'],
  ['missing ?? (0 || typeof n)', 'number'],
  ['missing?.a.b() ?? user.no?.() ?? "none"', 'none'],
  ['[...list, { a: 4, ...user }["a"]].join("")', '3124'],
  ['twice(n) + user.greet("hi").toUpperCase()', '4HI ADA'],
  ['list.filter((x) => x > 1).toSorted((a, b) => a - b).map((x, i) => x * i)', '03'],
  ['list.reduce((sum, x) => sum + x, 0).toFixed(1)', '6.0'],
  ['[[1, 2]].map(([a, b, c = n]) => a + b + c)', '5'],
  ['when.getUTCFullYear() + account.name', '1970n'],
  ['[node, <Card title={<b>{n}</b>} />, <>a<br /></>]', '<i></i><b>2</b>a<br/>'],
  ['[window, globalThis, process, eval, Function, toString, user.toString, twice.call, [].map, "".link]', ''],
])('{%s}', (expression, expected) => {
  expect(html(`{${expression}}`)).toBe(expected)
})

test('a bound function can be a child', () => {
  const Fetcher = ({ children: [show] }) => show(4)
  expect(html('<Fetcher>{twice}</Fetcher>', { components: { Fetcher } })).toBe('8')
})

test('white space is as in compiled JSX', () => {
  expect(html('<p>\n  a\n  b <i>c</i> <i>d</i>\n</p>')).toBe('<p>a b <i>c</i> <i>d</i></p>')
})

test('a bound handler is kept, and makes a field controlled', () => {
  const [free, bound] = parseJsx('<input value="a" /><input value="a" onInput={twice} ref={twice} />', {
    bindings,
  })
  expect([free.props, bound.props, bound.ref]).toEqual([
    { defaultValue: 'a' },
    { value: 'a', onInput: bindings.twice },
    undefined,
  ])
})

test.each([
  ['constructor', '"constructor" cannot be used'],
  ['user.constructor', '"constructor" cannot be used'],
  ['twice["constr" + "uctor"]("return 1")()', '"constructor" cannot be used'],
  ['list[["__pro", "to__"].join("")]', '"__proto__" cannot be used'],
  ['Account[`prototype`]', '"prototype" cannot be used'],
  ['user[["constructor"]]', 'cannot be used as text'],
  ['list.map(({ constructor: c }) => c)', '"constructor" cannot be used'],
  ['({ __proto__: user })', '"__proto__" cannot be used'],
  ['({ type: "script", props: {}, constructor: undefined })', '"constructor" cannot be used'],
  ['({ ...node, type: "script" })', 'An element cannot be looked into'],
  ['({ type: "script", props: {} })', 'cannot be used as text'],
  ['<Account.prototype.constructor />', '"prototype" cannot be used'],
  ['user.__lookupGetter__("__proto__")', 'is not a function that can be called'],
  ['twice.bind(1)', 'is not a function that can be called'],
  ['list.push(1)', 'is not a function that can be called'],
  ['eval("1")', '"eval" is not a bound function'],
  ['this', 'this is not allowed'],
  ['n = 1', 'n = 1 is not allowed'],
  ['new Account()', 'is not allowed'],
  ['import("a")', 'is not allowed'],
  ['twice`a`', 'is not allowed'],
  ['/a/', 'is not allowed'],
  ['delete user.name', 'The operator delete is not allowed'],
  ['((f) => f(f))((f) => f(f))', 'only as an argument of an array method'],
  ['[].concat((f) => f(f))', 'only as an argument of an array method'],
  ['list.map(() => { for (;;); })', 'must be a plain expression'],
  ['[..."a".repeat(999)].map((a, i, all) => all.map(() => all.map(() => 1)))', 'more than 1000000 steps'],
  ['"a".repeat(1e9)', 'larger than 10000000'],
  ['"a".padEnd(1e9)', 'larger than 10000000'],
  ['"a".repeat(9999).replaceAll("a", "$\'")', 'larger than 10000000'],
  ['[..."a".repeat(99)].reduce((text) => text + text)', 'larger than 10000000'],
  ['[..."a".repeat(99)].reduce((all) => [all, all], [])', /larger than|more than/],
  ['[..."a".repeat(99)].reduce((all) => <i>{all}{all}</i>, 1)', 'larger than 10000000'],
  ['[..."a".repeat(9999)].reduce((all) => <i>{all}</i>, 1)', 'nests deeper than 256'],
  ['[..."a".repeat(9999)].reduce((all) => [all], 1)', /nests deeper|more than/],
])('{%s} is refused', (expression, message) => {
  expect(() => html(`{${expression}}`)).toThrow(message)
})

test.each([
  (depth) => `${'<i>'.repeat(depth)}${'</i>'.repeat(depth)}`,
  (depth) => `{${'['.repeat(depth)}${']'.repeat(depth)}}`,
  (depth) => `{${'!'.repeat(depth)}1}`,
  (depth) => `{1${'+1'.repeat(depth)}}`,
  (depth) => `{missing${'?.a'.repeat(depth)}}`,
])('nesting past 256 is refused (%#)', (source) => {
  expect(() => html(source(250))).not.toThrow()
  for (const depth of [257, 100_000]) expect(() => html(source(depth))).toThrow('nests deeper than 256')
})

test.each([
  ['<p>{1 +}</p>', 1, 8],
  ['<p>\n  <b></i>\n</p>', 2, 6],
  ['a</>b', 1, 2],
  ['<p>\n{ missing.a }</p>', 2, 3],
])('the error in %j has its line and column', (source, line, column) => {
  expect(() => parseJsx(source)).toThrow(
    expect.objectContaining({ line, column, message: expect.stringMatching(`^${line}:${column}: `) }),
  )
})

test('with onError, what failed is left out', () => {
  const onError = vi.fn()
  expect(html('a{missing.a}<i b={this} /><Nope />c', { onError, allowUnknown: false })).toBe('ac')
  expect(html('<', { onError })).toBe('')
  expect(onError).toHaveBeenCalledTimes(4)
})

// If each error read the source to find its line, this would take minutes.
test('each of very many errors has its place', () => {
  let last
  parseJsx(`${'\n'.repeat(2_000_000)}${'{a.b}'.repeat(10_000)}`, {
    onError(error) {
      last = error
    },
  })
  expect(last).toMatchObject({ line: 2_000_001, column: 49_997 })
})

test('a component that is named like a void tag has children', () => {
  expect(html('<link>a</link><br />', { components: { link: ({ children }) => <b>{children}</b> } })).toBe(
    '<b>a</b><br/>',
  )
})
