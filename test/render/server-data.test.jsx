import { createRenderer } from 'competent'
import { Component } from 'preact'
import { expect, test } from 'vitest'
import { failure, render } from '../support/helpers.js'

const Counter = ({ start, label, children }) => (
  <p>
    {start + 1}
    {label}
    {children}
  </p>
)
const values = { start: 5, items: [1, 2], when: new Date(0) }

test.each([
  ['an imported component', Counter],
  ['a tag', 'x-counter'],
])('an async parent makes an island of %s, with real values and slots', async (_, Type) => {
  const Parent = async () => (
    <Type {...values} label={<i>l</i>} client:load>
      <b>{'<'}</b>
    </Type>
  )
  const { html, exported } = await createRenderer({ 'x-parent': Parent, 'x-counter': Counter }).render(
    '<x-parent/>',
  )
  expect(exported).toMatchObject([{ key: 'x-counter', props: values }])
  expect(html.replace(/<!--.*?-->| (?:id|island data-island)=(["']).*?\1(?=[ >])/g, '')).toBe(
    '<p>6<i>l</i><b>&lt;</b></p>',
  )
})

test('a client: prop on a component that is not registered is an error', async () => {
  const { message } = await failure(render({ 'x-parent': () => <Counter client:load /> }, '<x-parent/>'))
  expect(message).toContain('Counter, which is not registered')
})

test('serverRender may call render', async () => {
  class Both extends Component {
    serverRender() {
      return this.render(this.props)
    }
    render({ n }) {
      return <b>{n}</b>
    }
  }
  expect(await render({ 'x-a': Both }, '<x-a n="1"/>')).toBe('<b>1</b>')
})
