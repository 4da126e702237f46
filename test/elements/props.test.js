// A custom element as React, Vue and plain scripts expect it: its props, its callbacks and its focus.
import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { serve, useBrowser } from '../support/browser.js'
import { readGuide } from '../support/docs.js'
import { COMPONENTS, ELEMENTS, FRAMEWORKS, frameworkFiles, useElements } from '../support/elements.js'

const newPage = useBrowser()
const MORE = {
  'x-props.tsx': `export default function Props({ open = true, count = 5, word = 'w', maxItems = 9 }:
    { open?: boolean; count?: number; word?: string; maxItems?: number }) { return <b>{[open, count, word, maxItems].join()}</b> }`,
  'x-press.tsx': `import './press.css'
    export default ({ onClick }: { onClick?: () => void }) => <p>text<button onClick={() => onClick?.()}>press</button></p>`,
  'press.css': ':host { display: block }',
  'guide-tabs.tsx': readGuide('tabs').files['components/x-tabs.tsx'],
  'tour-tabs.tsx': readFileSync('example/tour/components/x-tabs.tsx', 'utf8'),
}
const shownFor = ({ open = true, count = 5, word = 'w', maxItems = 9 }) =>
  [open, count, word, maxItems].join()
const FOCUSED = 'deep("*").findLast((node) => node.getRootNode().activeElement === node)?.textContent'

describe.each(['', '--no-shadow'])('with bundle --browser %s', (flags) => {
  const elements = useElements({ ...COMPONENTS, ...MORE }, flags)
  const open = async (body, options) => elements.open(await newPage(), body, options)

  describe.each(Object.keys(FRAMEWORKS))('under %s', (name) => {
    const openFramework = async (script) =>
      open('', {
        files: await frameworkFiles(name),
        script: `${script}<script type="module" src="/stdin.js"></script>`,
      })

    test('props that are set, changed and taken away give what the component gives, before and after elements.js', async () => {
      const props = fc.record(
        { open: fc.boolean(), count: fc.nat(2), word: fc.constantFrom('a', 'b'), maxItems: fc.nat(2) },
        { requiredKeys: [], noNullPrototype: true },
      )
      const steps = fc.sample(fc.array(props, { minLength: 30, maxLength: 30 }), { seed: 47, numRuns: 10 })
      const site = await openFramework('')
      const draw = (all) =>
        site.read(`draw(${JSON.stringify(all.map((each, key) => ['x-props', { key, ...each }]))})`)
      // Before the element is defined, React leaves out an attribute that is false.
      const early = (each) => (name === 'React' && each.open === false ? { ...each, open: true } : each)
      for (const all of steps.slice(0, 2)) await draw(all.map(early))
      await site.read("void import('/lib/elements.js')")
      for (const all of [steps[1].map(early), ...steps.slice(2)]) {
        await draw(all)
        await site.until("deep('b').map((node) => node.textContent)", all.map(shownFor))
      }
      expect(await site.read('errors')).toEqual([])
    })

    test('a callback is heard once, with its argument', async () => {
      const site = await openFramework(ELEMENTS)
      await site.read(`draw([
        ['x-show', { key: 1, value: 4, onPick: (event) => log.push(event.detail) }],
        ['x-press', { key: 2, onClick: () => log.push('click') }],
      ])`)
      await site.shows('4textpress')
      await site.read("deep('button').forEach((button) => button.click())")
      await site.until('log', [4, 'click'])
    })
  })

  test('a property is current at once, and one that is a callback replaces the event', async () => {
    const site = await open('<x-counter start="1"></x-counter><x-show value="a"></x-show>')
    await site.shows('n=1"a"')
    expect(await site.read("($('x-counter').setAttribute('start', '2'), $('x-counter').start)")).toBe(2)
    await site.read(
      `void ($('x-show').addEventListener('pick', ({ detail }) => log.push(detail)), deep('button')[1].click())`,
    )
    await site.read(`void Object.assign($('x-show'), { onPick: () => log.push('own'), value: 'b' })`)
    await site.shows('n=2"b"')
    await site.read("deep('button')[1].click()")
    await site.until('log', ['a', 'own'])
  })

  test('an edit inside a template shows', async () => {
    const site = await open('<x-card><template slot="head"><i>a</i></template></x-card>', {
      script: `<script>it = $('template')</script>${ELEMENTS}`,
    })
    await site.shows('[a:]')
    await site.read("void (it.content.firstChild.textContent = 'b')")
    await site.shows('[b:]')
  })

  test('focus() reaches its first control, and hidden hides it', async () => {
    const site = await open('<x-press></x-press>')
    await site.shows('textpress')
    await site.read("$('x-press').focus()")
    expect(await site.read(FOCUSED)).toBe('press')
    expect(await site.read("($('x-press').hidden = true, getComputedStyle($('x-press')).display)")).toBe(
      'none',
    )
  })

  test.each([
    ['x-press', 'textpress', 'press'],
    ['x-card', '[mine]', 'mine'],
  ])('the focus stays in %s as it hydrates', async (key, shown, focused) => {
    const site = await open(`<${key} client:interaction><button>mine</button></${key}>`)
    await site.until(`!!customElements.get('${key}')`, true)
    await site.read(
      "($('button').focus(), void $('button').dispatchEvent(new Event('focusin', { bubbles: true })))",
    )
    await site.shows(shown)
    await site.until(FOCUSED, focused)
  })

  test.each(['guide-tabs', 'tour-tabs'])(
    '%s follow a fragment, the arrow keys and a removal',
    async (key) => {
      const tabs = ['a', 'b', 'c'].map((name) => `<x-tab label="${name}"><p id="${name}">${name}</p></x-tab>`)
      const site = await open(`<${key}>${tabs.join('')}</${key}>`)
      const chosen = (label) => site.until("deep('[aria-selected=true]')[0]?.textContent", label)
      await chosen('a')
      await site.read("void (location.hash = 'b')")
      await chosen('b')
      await site.read(
        "void deep('button')[1].dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowRight', bubbles: true }))",
      )
      await chosen('c')
      await site.read("$('[label=c]').remove()")
      await chosen('b')
      expect(await site.read('errors')).toEqual([])
    },
  )

  test('a chunk that fails once is asked for again', async () => {
    const tab = await newPage()
    let hasFailed = false
    const origin = await serve((path) => {
      if (path === '/') return `${ELEMENTS}<x-press>Loading…</x-press>`
      if (path.includes('x-press') && !hasFailed) hasFailed = true
      else return elements.files.get(path)
    })
    await tab.goto(origin)
    await expect
      .poll(() =>
        tab.evaluate(
          "(({ shadowRoot, textContent }) => shadowRoot?.textContent ?? textContent)(document.querySelector('x-press'))",
        ),
      )
      .toBe('textpress')
    expect(hasFailed).toBe(true)
  })
})
