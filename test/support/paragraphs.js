// Markdown with components in it, and what must hold of the page that comes of it.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import { parseFragment } from 'parse5'
import { h } from 'preact'

const TEXT = '__a__ *b*\n\n    c\n# d'
const Tabs = ({ tabs }) =>
  h(
    'section',
    { class: 'tabs' },
    tabs.map(({ children }) => h('div', { class: 'tab' }, children)),
  )
Tabs.collect = { tabs: 'x-tab' }

export const converterComponents = {
  'x-box': ({ children }) => h('aside', { class: 'box' }, children),
  'x-pair': () => [h('h3', { class: 'pair' }, 'Title'), h('button', null, 'Go')],
  'x-word': () => h('span', { class: 'word' }, TEXT),
  'x-code': () => h('div', { class: 'code' }, h('pre', null, TEXT)),
  'x-tabs': Tabs,
}

/** `text` is as an author might write it, and `blocks` the same with each tag of a block on a line of its own. */
const part = (text, counts = {}, blocks = text) => ({ text, blocks, counts })
const joinParts = (parts, gap = '\n\n') => ({
  text: parts.map(({ text }) => text).join(gap),
  blocks: parts.map(({ blocks }) => blocks).join('\n\n'),
  counts: parts
    .flatMap(({ counts }) => Object.entries(counts))
    .reduce((all, [name, n]) => Object.assign(all, { [name]: (all[name] ?? 0) + n }), {}),
})

const trigger = fc.constantFrom('', ' client:load')
const leaf = (name) =>
  fc
    .tuple(trigger, fc.boolean())
    .map(([on, short]) =>
      part(`<x-${name}${on}${short ? ' />' : `></x-${name}>`}`, { [name]: 1 }, `<x-${name}${on} />`),
    )
const wrap = (name, on, inner, before = '\n\n', after = '\n\n') => ({
  text: `<x-${name}${on}>${before}${inner.text}${after}</x-${name}>`,
  blocks: `<x-${name}${on}>\n\n${inner.blocks}\n\n</x-${name}>`,
  counts: joinParts([inner, part('', { [name]: 1 })]).counts,
})

export const documents = fc.letrec((tie) => ({
  blocks: fc.array(tie('block'), { minLength: 1, maxLength: 3 }).map(joinParts),
  block: fc.oneof(
    { maxDepth: 2, depthIdentifier: 'blocks' },
    fc.constantFrom(part('Some *text*.'), part('- a\n- b'), part('```\n<x-box>\n```'), part('# Title')),
    leaf('pair'),
    leaf('code'),
    leaf('word').map((word) => ({ ...word, text: `A ${word.text}.`, blocks: `A ${word.blocks}.` })),
    fc.tuple(trigger, tie('blocks')).map(([on, inner]) => wrap('box', on, inner)),
    fc
      .tuple(trigger, tie('blocks'), fc.constantFrom('', '\n'))
      .map(([on, inner, gap]) => wrap('box', on, joinParts([part('One'), inner, part('Two')]), '', gap)),
    fc
      .tuple(
        trigger,
        fc.array(tie('blocks'), { minLength: 1, maxLength: 2 }),
        fc.constantFrom('\n', '\n\n', ''),
      )
      .map(([on, tabs, gap]) =>
        wrap(
          'tabs',
          on,
          joinParts(
            tabs.map((tab) => wrap('tab', '', tab)),
            gap,
          ),
          gap,
          gap,
        ),
      ),
  ),
})).blocks

export const converted = async (renderer, markdown, convert) =>
  convert((await renderer.render(markdown, { format: 'markdown' })).html)

export const streamed = (renderer, chunks) =>
  new Response(ReadableStream.from(chunks).pipeThrough(renderer.stream())).text()

const nodesIn = (node) => [node, ...(node.childNodes ?? []).flatMap(nodesIn)]
const attribute = (node, name) => node.attrs?.find((each) => each.name.startsWith(name))?.value
const textOf = (node) =>
  nodesIn(node)
    .map(({ value = '' }) => value)
    .join('')

export function expectIntact(html, { counts }) {
  const nodes = nodesIn(parseFragment(html))
  const found = (name) => nodes.filter((node) => attribute(node, 'class') === name)
  for (const [name, count] of Object.entries(counts))
    assert.equal(found(name).length, count, `${name} in ${html}`)
  for (const node of [...found('word'), ...found('code')]) assert.equal(textOf(node), TEXT, html)
  for (const node of found('pair'))
    assert.equal(
      node.parentNode.childNodes[node.parentNode.childNodes.indexOf(node) + 1]?.nodeName,
      'button',
      html,
    )
  for (const node of [...found('box'), ...found('tab')]) assert.notEqual(textOf(node).trim(), '', html)
  for (const node of found('tab')) assert.equal(attribute(node.parentNode, 'class'), 'tabs', html)
  for (const node of nodes.filter(({ nodeName }) => nodeName === 'p'))
    assert.notEqual(textOf(node).trim(), '', `An empty p in ${html}`)
  for (const node of nodes.filter(({ nodeName }) => nodeName === 'template')) {
    const { id, seed = id } = JSON.parse(attribute(node, 'data-island'))
    assert.ok(
      node.parentNode.childNodes.some(({ data }) => data === `island ${seed}`),
      `An island is torn in ${html}`,
    )
  }
}
