import { createRenderer } from 'competent'
import { useMeta } from 'competent/component'
import { expect, test } from 'vitest'
import { failure, render } from '../support/helpers.js'

const components = {
  'x-one': ({ children }) => <p>{children}</p>,
  'x-two': ({ children }) => ['a', children],
  'x-hide': () => <p />,
  'x-self': () => {
    useMeta().export(true, { a: 1, b: undefined })
    return <p id="own" />
  },
  'x-late': ({ children }) => (
    <p>
      {children}
      <Exporter />
    </p>
  ),
  'x-skip': () => {
    const meta = useMeta()
    meta.export()
    meta.skipRender()
  },
  'x-tag': () => <x-one />,
}
const Exporter = () => useMeta().export()
const record = (key, rest, id = 'c1') => `island data-island='{"v":1,"key":"${key}","id":"${id}",${rest}}'`

test.each([
  ['<x-one client:load a="1"/>', `<p id="c1" ${record('x-one', '"on":{"load":""},"props":{"a":"1"}')}></p>`],
  [
    '<x-one client:visible=200 client:media="(x)">k</x-one>',
    `<p data-island-slot="0" id="c1" ${record('x-one', '"on":{"visible":"200px","media":"(x)"},"slots":["children"]')}>k</p>`,
  ],
  [
    '<x-two client:idle>k</x-two>',
    `<!--island c1-->a<!--slot c1 0-->k<!--/slot c1 0--><template ${record('x-two', '"on":{"idle":""},"slots":["children"],"range":1')}></template>`,
  ],
  [
    '<x-hide client:load>k</x-hide>',
    `<p id="c1" ${record('x-hide', '"on":{"load":""},"slots":["children"]')}><template data-island-hidden="0">k</template></p>`,
  ],
  [
    '<x-self a="2"/>',
    `<p id="own" ${record('x-self', '"seed":"c1","on":{},"props":{"a":1},"patch":1', 'own')}></p>`,
  ],
  [
    '<x-late>k</x-late>',
    `<p data-island-slot="0" id="c1" ${record('x-late', '"on":{},"slots":["children"]')}>k</p>`,
  ],
  ['<x-skip />', `<x-skip id="c1" ${record('x-skip', '"on":{},"patch":1')}></x-skip>`],
  ['<x-tag client:load/>', `<x-one id="c1" ${record('x-tag', '"on":{"load":""}')}></x-one>`],
])('%s', async (source, expected) => {
  expect((await render(components, source)).replace(/,"(?:sum|named)":"[\w ]*"/g, '')).toBe(expected)
})

test('exported lists islands in document order, with no trigger among the props', async () => {
  const { exported } = await createRenderer(components).render(
    '<x-one id="a" client:load><x-two client:idle :n="1"/></x-one>',
  )
  expect(exported).toEqual([
    {
      key: 'x-one',
      id: 'a',
      props: { id: 'a' },
      children: [expect.stringMatching(/^<!--island c2-->a<template/)],
    },
    { key: 'x-two', id: 'c2', props: { n: 1 }, children: [''] },
  ])
})

test('a function cannot cross, and the error has the tag, line and path', async () => {
  const data = { user: { list: [{ greet() {} }] } }
  const { message } = await failure(render(components, '\n<x-one client:load :user="user"/>', { data }))
  expect(message).toContain('<input>:2:1: <x-one> cannot send props.user.list[0].greet to the browser')
})

test.each([
  ['deep props', (n) => `<x-one client:load :a="${'['.repeat(n)}${']'.repeat(n)}"/>`],
  ['nested islands', (n) => `${'<x-one client:load>'.repeat(n)}"k"${'</x-one>'.repeat(n)}`],
  ['nested hidden islands', (n) => `${'<x-hide client:load>'.repeat(n)}"k"${'</x-hide>'.repeat(n)}`],
])('output is linear in %s', async (_, source) => {
  const [small, large] = await Promise.all([25, 50].map((n) => render(components, source(n))))
  expect(large.length / small.length).toBeLessThan(2.1)
})

test("a prop cannot end the record's attribute, a script around it, or a Markdown table's cell", async () => {
  const text = "'><script>&amp;</script>|`\u2028"
  const html = await render(components, '<x-one :a="text" client:load/>', { data: { text } })
  const [, written] = /^<p id="c1" island data-island='([^'&<>|`\u2028]*)'><\/p>$/.exec(html) ?? []
  expect(JSON.parse(written).props).toEqual({ a: text })
})

test.each(['constructor', 'user.toString', 'user.inherited'])(
  'the path %s reads nothing inherited of data',
  async (path) => {
    const data = { user: Object.create({ inherited: 1 }) }
    expect((await failure(render(components, `<x-one :a="${path}"/>`, { data }))).message).toContain(
      'is not JSON or in data',
    )
  },
)
