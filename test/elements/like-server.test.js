// A tag means the same in the browser: generated tags show what a build gives for them.
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { useBrowser } from '../support/browser.js'
import { useElements } from '../support/elements.js'

const newPage = useBrowser()

const COMPONENTS = {
  '_show.tsx': `import { isValidElement } from 'preact'
    const show = (value: any): any =>
      isValidElement(value) ? <u>{value}</u>
      : Array.isArray(value) ? <s>{value.map(show)}</s>
      : value && typeof value === 'object' ? <q>{Object.keys(value).sort().map((name) => [name, '=', show(value[name]), ';'])}</q>
      : typeof value + ' ' + JSON.stringify(value)
    export default (props: any) => show({ ...props, children: undefined, content: <>{props.children}</> })`,
  'x-typed.tsx': `import show from './_show'
    type Props = { count?: number; open?: boolean; label?: string; maxItems?: number; size?: 'small' | 2
      tags?: string[]; point?: { x: number }; either?: number | string; sideNote?: any; children?: any }
    export default (props: Props) => show(props)`,
  'x-loose.jsx': `import show from './_show'
    export default (props) => show(props)`,
  'x-list.tsx': `import show from './_show'
    export default function List(props: { items: { count?: number; isOpen?: boolean; children?: any }[] }) { return show(props) }
    List.collect = { items: 'x-item' }`,
  'x-every.jsx': `import show from './_show'
    export default function Every(props) { return show(props) }
    Every.collect = { all: '*' }`,
}

const NAMES = 'count open label max-items maxitems size tags point either is-open other data-x'.split(' ')
const VALUES = [
  ...['3', '-1.5', '1e3', ' 4 ', '0x10', 'NaN', 'true', 'false', 'small', '2', 'null', 'a b', 'é😀'],
  ...['[&quot;a&quot;]', '{&quot;x&quot;:1}', '&amp;lt;', '&lt;b>', 'a\r\nb'],
]
const JSON_VALUES = ['3', 'true', 'null', '&quot;3&quot;', '[1,[2]]', '{&quot;x&quot;:{&quot;y&quot;:2}}']
const written = fc.oneof(
  fc.constantFrom(...VALUES).map((value) => ['', `="${value}"`]),
  fc.constant(['', '']),
  fc.tuple(fc.constantFrom(':', 'bind:'), fc.constantFrom(...JSON_VALUES.map((value) => `="${value}"`))),
)
const attributes = fc
  .uniqueArray(fc.tuple(fc.constantFrom(...NAMES), written), {
    maxLength: 4,
    selector: ([name]) => name.replace('-', ''),
  })
  // Any other text for a boolean fails on both sides.
  .filter((all) =>
    all.every(
      ([name, [prefix, value]]) => !/open/.test(name) || prefix || /^(?:="(?:true|false)")?$/.test(value),
    ),
  )
  .map((all) => all.map(([name, [prefix, value]]) => ` ${prefix}${name}${value}`).join(''))

const { tag } = fc.letrec((tie) => {
  const element = (names, rest) =>
    fc.tuple(names, rest, tie('content')).map(([name, more, inside]) => `<${name}${more}>${inside}</${name}>`)
  const slot = fc.constantFrom(' slot="head"', ' slot="side-note"', ' slot="label"')
  return {
    tag: element(fc.constantFrom('x-typed', 'x-loose', 'x-list', 'x-every'), attributes),
    content: fc.oneof(
      { maxDepth: 3, depthIdentifier: 'tree' },
      fc.constantFrom('', 'text'),
      ...Array(3).fill(fc.array(tie('child'), { maxLength: 4 }).map((all) => all.join(''))),
    ),
    child: fc.oneof(
      fc.constantFrom('word', ' ', '\n', '&amp;', '<!-- note -->', '<br>'),
      element(fc.constantFrom('span', 'div'), fc.constant('')),
      element(fc.constantFrom('span', 'div', 'template'), slot),
      element(fc.constant('x-item'), attributes),
      tie('tag'),
    ),
  }
})

/** What a node shows, as markup without attributes. Our tags and `slot` elements are no part of a build's output. */
const MARKUP = `window.markup = (node) => {
  if (node.nodeType !== 1) return node.nodeType === 3 ? node.data : ''
  const inside = shown(node).map(markup).join('')
  return /^(x-|slot$)/.test(node.localName) ? inside : '<' + node.localName + '>' + inside + '</>'
}`

const tags = fc.sample(tag, { seed: Number(process.env.SEED ?? 39), numRuns: 300 })
const body = tags.map((each) => `<article>${each}</article>`).join('')

describe.each(['', '--no-shadow'])('with bundle --browser %s', (flags) => {
  const elements = useElements(COMPONENTS, flags, { 'site/index.html': body })

  test('generated attributes, slots and collected children show what a build gives', async () => {
    expect((await elements.site.build('--out built')).failures).toEqual([])
    const read = `[...document.querySelectorAll('article')].map(markup)`
    const tab = await newPage()
    const built = await elements.open(tab, elements.site.read('built/index.html'), {
      script: '',
      before: MARKUP,
    })
    const expected = await built.read(read)
    const site = await elements.open(tab, body, { before: MARKUP })
    const differences = async () =>
      (await site.read(read))
        .map((shown, at) => ({ tag: tags[at], shown, built: expected[at] }))
        .filter(({ shown, built }) => shown !== built)
        .sort((a, b) => a.tag.length - b.tag.length)
        .slice(0, 3)
    await expect.poll(differences).toEqual([])
    expect([expected.length, await site.read('errors')]).toEqual([300, []])
  })
})
