// A custom element's life: waking, changing, moving, failing and leaving.
import { describe, expect, test } from 'vitest'
import { frames, useBrowser } from '../support/browser.js'
import { COMPONENTS, useElements } from '../support/elements.js'

const newPage = useBrowser()

const MORE = {
  '_theme.ts': `import { createContext } from 'preact'\nexport const Theme = createContext('plain')`,
  'x-theme.tsx': `import { Theme } from './_theme'
    export default ({ name, children }: { name: string; children?: any }) => <Theme.Provider value={name}>{children}</Theme.Provider>`,
  'x-themed.tsx': `import { useContext } from 'preact/hooks'
    import { Theme } from './_theme'
    export default () => <i>{useContext(Theme)}</i>`,
  'x-outer.tsx': `import { Theme } from './_theme'
    export default () => <Theme.Provider value="own"><p><x-counter start="7" /></p></Theme.Provider>`,
  'x-risky.tsx': `export default ({ fails }: { fails?: boolean }) => { if (fails) throw Error('broke'); return <b>fine</b> }`,
  'x-twice.tsx': `export default ({ children }) => <p>{children}+{children}</p>`,
  'x-field.tsx': `import { useId } from 'preact/hooks'
    export default () => <input id={useId()} name="word" value="sent" />`,
  'x-late.tsx': `export default function Late() { return <b>late</b> }
    Late.defaultTrigger = 'client:visible'`,
  'x-loads.tsx': `export default function Loads({ got }: { got?: string }) { return <b>{got}</b> }
    Loads.load = (done, element, props) => setTimeout(() => done(null, { got: 'loaded' }))`,
}

describe.each(['', '--no-shadow'])('with bundle --browser %s', (flags) => {
  const elements = useElements({ ...COMPONENTS, ...MORE }, flags)
  const open = async (body, options) => elements.open(await newPage(), body, options)

  test('nothing but elements.js is fetched until a tag appears, and then only its component', async () => {
    const tab = await newPage()
    const site = await elements.open(tab, '<p>none</p>')
    await frames(tab)
    expect(site.requests).toEqual(['/lib/elements.js'])
    await site.read(`void ($('main').innerHTML = '<x-counter start="3"></x-counter>')`)
    await site.shows('n=3')
    await tab.click('x-counter')
    await site.shows('n=4')
    expect(site.requests.filter((path) => path.includes('/x-'))).toEqual([expect.stringMatching(/x-counter/)])
    await site.mounted(1)
  })

  test('of an attribute and a property, the last to be set counts, and state is kept', async () => {
    const site = await open('<x-counter start="3"></x-counter>')
    await site.shows('n=3')
    for (const [change, text] of [
      [`deep('button')[0].click()`, 'n=4'],
      [`it.setAttribute('start', '10')`, 'n=11'],
      [`it.start = 20`, 'n=21'],
      [`it.start = '30'`, 'n=31'],
      [`it.setAttribute('start', '40')`, 'n=41'],
      [`it.removeAttribute('start')`, 'n=1'],
    ]) {
      await site.read(`{ const it = $('x-counter'); ${change} }`)
      await site.shows(text)
    }
    await site.mounted(1)
  })

  test('a property takes any value, also before the element is defined', async () => {
    const early = `$('x-show').value = { a: [1] }; $('x-show').onPick = (value) => log.push(value)`
    const site = await open('<x-show></x-show><script src="/early.js"></script>', {
      files: { '/early.js': early },
    })
    await site.shows('{"a":[1]}')
    await site.read(`deep('button')[0].click()`)
    expect(await site.read(`[log, $('x-show').value]`)).toEqual([[{ a: [1] }], { a: [1] }])
  })

  test('a value of the wrong type is told once on the console', async () => {
    const site = await open('<x-counter start="many"></x-counter>')
    await site.mounted(1)
    await site.read(`$('x-counter').setAttribute('label', 'm')`)
    await site.shows('m=many0')
    expect(await site.read('warnings')).toEqual([expect.stringMatching(/^competent: <x-counter> .*"many"/)])
  })

  test('text for a boolean fails the element, since it would count as true', async () => {
    const site = await open('<x-risky fails="no"></x-risky>')
    await site.until('errors', [expect.stringContaining('has fails="no"')])
  })

  test('a move keeps state, and a removal unmounts', async () => {
    const site = await open('<x-counter></x-counter><p>to </p>')
    await site.shows('n=0to ')
    await site.read(`deep('button')[0].click(); window.it = $('x-counter'); $('p').append(it)`)
    await site.shows('to n=1')
    await site.read('new Promise((resolve) => setTimeout(resolve, 150))')
    expect(await site.read('log')).toEqual([])
    await site.read('it.remove()')
    await site.until('log', ['left n'])
    await site.read(`$('p').append(it)`)
    await site.shows('to n=0')
  })

  test('content that is added, changed and removed is shown', async () => {
    const site = await open('<x-card></x-card>')
    await site.shows('[]')
    for (const [change, text] of [
      [`it.append(window.word = new Text('a'))`, '[a]'],
      [`it.insertAdjacentHTML('beforeend', '<b slot="head">h</b>')`, '[h:a]'],
      [`word.data = 'b'`, '[h:b]'],
      [`$('b').slot = ''`, '[bh]'],
      [`$('b').remove()`, '[b]'],
      [`it.innerHTML = '<i>new</i>'`, '[new]'],
      [`it.textContent = ''`, '[]'],
    ]) {
      await site.read(`{ const it = $('x-card'); ${change} }`)
      await site.shows(text)
    }
    await site.mounted(1)
  })

  test('tabs from Markdown, in the paragraphs that a converter adds, switch and keep their state', async () => {
    const site = await open(
      '<x-tabs><p><x-tab label="A"><x-counter></x-counter></x-tab></p><x-tab label="B"><p>two</p></x-tab></x-tabs>',
    )
    await site.shows('A|B|n=0')
    await site.read(`deep('button').at(-1).click()`)
    await site.shows('A|B|n=1')
    await site.read(`deep('.tab')[1].click()`)
    await site.shows('A|B|two')
    await site.read(`deep('.tab')[0].click()`)
    await site.shows(flags ? 'A|B|n=0' : 'A|B|n=1')
  })

  test('a slot that is shown twice follows its content in both places', async () => {
    const site = await open('<x-twice><b>a</b></x-twice>', { before: '' })
    await site.shows('a+a')
    await site.read(`void ($('b').textContent = 'b')`)
    await site.shows('b+b')
  })

  test('context reaches nested elements, and follows a change and a move', async () => {
    const site = await open(
      '<x-theme name="dark"><x-card><x-themed></x-themed></x-card></x-theme><p><x-themed></x-themed></p>',
    )
    await site.shows('[dark]plain')
    await site.read(`$('x-theme').setAttribute('name', 'blue')`)
    await site.shows('[blue]plain')
    await site.read(`$('main > p').append($('x-themed'))`)
    await site.shows('[]plainplain')
    expect(await site.read('errors')).toEqual([])
  })

  test('a tag in the output of a component wakes', async () => {
    await (await open('<x-outer></x-outer>')).shows('n=7')
  })

  test('load runs before the first render', async () => {
    await (await open('<x-loads>wait</x-loads>')).shows('loaded')
  })

  test('each element has ids of its own', async () => {
    const site = await open('<x-field></x-field><x-field></x-field>')
    await site.mounted(2)
    expect(await site.read(`new Set(deep('input').map(({ id }) => id)).size`)).toBe(2)
  })

  test("only an element with no shadow root is part of the page's form", async () => {
    const site = await open('<form><x-field></x-field></form>')
    await site.mounted(1)
    expect(await site.read(`[...new FormData($('form'))]`)).toEqual(flags ? [['word', 'sent']] : [])
  })

  test('an element shows its own content until its triggers hold', async () => {
    const tab = await newPage()
    const site = await elements.open(
      tab,
      `<x-counter label="never" client:none>a</x-counter><x-counter id="hover" client:interaction>b</x-counter>
<x-counter label="wide" client:media="(min-width: 5000px)">c</x-counter><div style="height: 3000px"></div><x-late>d</x-late>`,
    )
    await frames(tab)
    expect([await site.read('flat()'), site.requests]).toEqual(['ab\ncd', ['/lib/elements.js']])
    await tab.hover('#hover')
    await site.shows('an=0\ncd')
    await site.read(`$('x-late').scrollIntoView()`)
    await site.shows('an=0\nclate')
  })

  test.each([
    ['a component that throws', 'fails', 'broke'],
    ['bad JSON', ':fails="{"', 'JSON'],
    ['an unknown trigger', 'client:soon', 'client:soon'],
  ])(
    '%s is announced, the content is shown, and the next change tries again',
    async (_, attribute, words) => {
      const site = await open(`<x-risky ${attribute}>own</x-risky><x-counter></x-counter>`)
      await site.until('errors', [expect.stringMatching(new RegExp(`^x-risky: .*${words}`))])
      await site.shows('ownn=0')
      await site.read(`$('x-risky').removeAttribute($('x-risky').attributes[0].name)`)
      await site.shows('finen=0')
      await site.read(`$('x-risky').setAttribute('fails', '')`)
      await site.shows('ownn=0')
      expect(await site.read('errors.length')).toBe(2)
    },
  )

  test('a chunk that did not load is asked for again at the next change', async () => {
    let isDown = true
    const respond = (path, response) => isDown && path.includes('x-counter') && response.writeHead(503).end()
    const site = await open('<x-counter>own</x-counter>', { respond })
    await site.until('errors.length', 1)
    await site.shows('own')
    isDown = false
    await site.read(`$('x-counter').setAttribute('start', '2')`)
    await site.shows('n=2')
  })

  test('a key that is already defined is left alone', async () => {
    const before = `customElements.define('x-card', class extends HTMLElement {})`
    const site = await open('<x-card>theirs</x-card><x-counter></x-counter>', { before })
    await site.shows('theirsn=0')
    expect(await site.read('warnings')).toEqual([
      'competent: <x-card> is already defined, and is left alone.',
    ])
  })

  test('HTML that is replaced letter by letter ends as if it had come whole', async () => {
    const html = `<p>Try <x-counter :start="12" label="a b"></x-counter></p><x-tabs><x-tab label="A"><x-card><b slot="head">h</b>text</x-card></x-tab><x-tab label="B">two</x-tab></x-tabs>`
    const site = await open('')
    await site.read(`(async () => {
      const html = ${JSON.stringify(html)}
      for (let end = 1; end <= html.length; end++) {
        $('main').innerHTML = html.slice(0, end)
        await new Promise((resolve) => (end % 9 ? setTimeout : requestAnimationFrame)(resolve))
      }
    })()`)
    await site.shows('Try a b=12A|B|[h:text]')
    expect(await site.read('[errors, warnings]')).toEqual([[], []])
  })

  test('once its code is there, an element is rendered before the next paint', async () => {
    const site = await open('<x-counter></x-counter>')
    await site.mounted(1)
    const next = `new Promise((resolve) => setTimeout(() => {
      $('main').innerHTML = '<x-counter start="5">own</x-counter>'
      requestAnimationFrame(() => resolve(flat()))
    }, 50))`
    expect(await site.read(next)).toBe('n=5')
  })
})
