// React and Vue own the page, and add, change, reorder and remove our elements and their children.
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { useBrowser } from '../support/browser.js'
import { COMPONENTS, ELEMENTS, FRAMEWORKS, frameworkFiles, useElements } from '../support/elements.js'

const newPage = useBrowser()

const word = fc.constantFrom('a', 'b', 'c')
const keyed = (node) =>
  fc
    .uniqueArray(fc.tuple(fc.nat(4), node), { selector: ([key]) => key, maxLength: 4 })
    .map((all) => all.map(([key, each]) => (each.map ? each.with(1, { ...each[1], key }) : each)))
const optional = (model) => fc.record(model, { requiredKeys: [], noNullPrototype: true })
const { nodes } = fc.letrec((tie) => ({
  nodes: keyed(tie('node')),
  node: fc.oneof(
    { maxDepth: 3 },
    word,
    fc.tuple(fc.constant('x-counter'), optional({ start: fc.constantFrom(1, 2, '3'), label: word })),
    fc.tuple(fc.constant('x-show'), optional({ value: fc.constantFrom([1], { a: 2 }, 5) })),
    fc.tuple(fc.constant('span'), optional({ slot: fc.constant('head') }), tie('nodes')),
    fc.tuple(fc.constant('x-card'), fc.constant({}), tie('nodes')),
    fc.tuple(
      fc.constant('x-tabs'),
      fc.constant({}),
      keyed(fc.tuple(fc.constant('x-tab'), fc.record({ label: word }), tie('nodes'))),
    ),
  ),
}))

/** What the components show for a tree. */
function textOf(node) {
  if (typeof node === 'string') return node
  const [name, { start = 0, label = 'n', value }, children = []] = node
  const all = (list) => list.map(textOf).join('')
  const heads = children.filter((child) => child[1]?.slot)
  if (name === 'x-counter') return `${label}=${start}`
  if (name === 'x-show') return JSON.stringify(value) ?? 'none'
  if (name === 'x-tabs') return children.map((tab) => `${tab[1].label}|`).join('') + all(children.slice(0, 1))
  if (name !== 'x-card') return all(children)
  return `[${heads[0] ? `${all(heads)}:` : ''}${all(children.filter((child) => !heads.includes(child)))}]`
}

describe.each(['', '--no-shadow'])('with bundle --browser %s', (flags) => {
  const elements = useElements(COMPONENTS, flags)

  describe.each(Object.keys(FRAMEWORKS))('under %s', (name) => {
    async function open() {
      const files = await frameworkFiles(name)
      const script = `${ELEMENTS}<script type="module" src="/stdin.js"></script>`
      const site = await elements.open(await newPage(), '', { files, script })
      return { ...site, draw: (tree) => site.read(`draw(${JSON.stringify(tree)})`) }
    }

    test('each of a run of generated trees is shown', async () => {
      const site = await open()
      // A card at the top is always the same element, so that its children are patched.
      for (const children of fc.sample(nodes, { seed: Number(process.env.SEED ?? 39), numRuns: 80 })) {
        const card = ['x-card', { key: 'top' }, children]
        await site.draw([card])
        await expect.poll(() => site.read('flat()'), { interval: 10 }).toBe(textOf(card))
      }
      expect(await site.read('errors')).toEqual([])
    })

    test('reordered elements keep their state, and a removed one unmounts', async () => {
      const site = await open()
      const counters = (...labels) => [
        ['x-card', { key: 0 }, labels.map((label) => ['x-counter', { key: label, label, start: '3' }])],
      ]
      await site.draw(counters('a', 'b', 'c'))
      await site.shows('[a=3b=3c=3]')
      await site.read(`deep('button')[0].click()`)
      await site.draw(counters('c', 'b', 'a'))
      await site.shows('[c=3b=3a=4]')
      await site.read('new Promise((resolve) => setTimeout(resolve, 150))')
      await site.draw(counters('a', 'c'))
      await site.shows('[a=4c=3]')
      await site.until('[log, errors]', [['left b'], []])
    })
  })
})
