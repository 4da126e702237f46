import { createRequire } from 'node:module'
import competent from 'competent'
import { useMeta } from 'competent/component'
import fc from 'fast-check'
import { Component } from 'preact'
import { useState } from 'preact/hooks'
import { afterEach, describe, expect, test, vi } from 'vitest'
import createDebug from '../../node_modules/debug/src/index.js'
import { checkAsync, tagSoup } from '../support/generate.js'
import { settle } from '../support/helpers.js'

afterEach(() => vi.restoreAllMocks())

describe.each(['restream', 'restream4'])('under %s', (name) => {
  const { Replaceable } = createRequire(import.meta.url)(name)
  const replace = (rules, source, context) =>
    Replaceable.replace(Object.assign(new Replaceable(rules), context), source)
  const run = (components, source, config) => replace(competent(components, { sep: '\n', ...config }), source)
  const Wrap = ({ children }) => `(${children})`
  const fail = () => {
    throw new Error('no')
  }

  test('content that a component only wraps is rendered as it is when it is scanned again', async () => {
    const WRAPPERS = [
      '<b>%</b>',
      '<!--%-->',
      '<i title="%">',
      '<script>%</script>',
      '%<x-b/>',
      '<svg>%</svg>',
      '`%`',
      '%%',
    ]
    const compare = async (source, wrapper) => {
      const components = {
        'x-a': ({ children }) => wrapper.replaceAll('%', () => children[0]),
        'x-b': ({ children }) => `[${children}]`,
      }
      // With `getReplacements`, all output is scanned.
      const config = { format: 'html', onFail() {} }
      const rule = competent(components, { ...config, getReplacements: () => rule })
      const nested = `<x-b><x-a>${source}</x-a></x-b>`
      expect(await run(components, nested, config)).toBe(await replace(rule, nested))
    }
    await fc.assert(fc.asyncProperty(tagSoup, fc.constantFrom(...WRAPPERS), compare), {
      seed: 23,
      numRuns: 400,
      includeErrorInReport: true,
    })
  })

  describe('elements', () => {
    test.each([
      ['<x-b/><x-b n="2" />tail', '()()tail'],
      ['<x-b>1<x-b>2<x-b>3</x-b>4</x-b>5</x-b>', '(1(2(3)4)5)'],
      [
        '<!-- <x-b/> --><script>"<x-b/>"</script><i title="<x-b/>"><x-b/>',
        '<!-- <x-b/> --><script>"<x-b/>"</script><i title="<x-b/>">()',
      ],
      ['<x-b>a<x-b>$&</x-b>', '<x-b>a($&)'],
      ['<img src=a><img src=a />', '<img src=a>()'],
    ])('%j', async (source, expected) => {
      expect(await run({ 'x-b': Wrap, img: Wrap }, source)).toBe(expected)
    })

    test('a page with no registered tag comes back identical', () =>
      checkAsync(
        tagSoup,
        async (html) => {
          expect(await run({ 'x-c': Wrap }, `<!-- <x-c/> -->${html}`)).toBe(`<!-- <x-c/> -->${html}`)
        },
        100,
      ))

    test('in Markdown, code is skipped and a prefix is kept', async () => {
      const source = '> - <x-b>a\n>   b</x-b> `<x-b/>`\n\n    <x-b/>\n\n1. <x-l/>'
      expect(await run({ 'x-b': Wrap, 'x-l': () => 'a\nb' }, source, { format: 'markdown' })).toBe(
        '> - (a\n>   b) `<x-b/>`\n\n    <x-b/>\n\n1. a\n   b',
      )
    })
  })

  describe('props', () => {
    const propsOf = async (source, config) =>
      JSON.parse(await run({ 'x-a': (props) => JSON.stringify(props) }, source, config))

    test('are converted only where nothing is lost', async () => {
      expect(
        await propsOf(
          `<x-a a b="true" c='false' dE=10 f="007" g="12345678901234567890" h="" i="&lt;" j="n > 3"/>`,
        ),
      ).toEqual({
        a: true,
        b: true,
        c: false,
        dE: 10,
        f: '007',
        g: '12345678901234567890',
        h: '',
        i: '&lt;',
        j: 'n > 3',
        children: [''],
      })
    })

    test('are decoded on request, but not the children', async () => {
      expect(await propsOf('<x-a i="&lt;">&lt;</x-a>', { decode: true })).toEqual({
        i: '<',
        children: ['&lt;'],
      })
    })

    test('come from getProps, and every function has the Replaceable as this', async () => {
      const calls = []
      const config = {
        getProps(props, meta, key, position) {
          return { text: [props.n, Object.keys(meta).length, key, position, this.mark].join() }
        },
        onSuccess(...args) {
          calls.push([this.mark, ...args])
        },
      }
      function Show({ text }) {
        return text + this.mark
      }
      expect(await replace(competent({ 'x-a': Show }, config), 'ab\n <x-a n="1"/>', { mark: '!' })).toBe(
        'ab\n 1,6,x-a,2,!!',
      )
      expect(calls).toEqual([['!', 'x-a', { n: 1 }]])
    })
  })

  describe('results', () => {
    const old = (nodeName, attributes, ...children) => ({ nodeName, attributes, children })
    class Old {
      render({ children }) {
        return old('u', null, children[0])
      }
    }
    test.each([
      ['a vnode with hooks', () => <i>{useState('<')[0]}</i>, '<i>&lt;</i>'],
      ['a promise', async () => <i />, '<i></i>'],
      ['Preact 8 text and void tags', () => old('p', null, '<a>', old('br')), '<p>&lt;a&gt;<br></p>'],
      ['a number', () => 0, '0'],
      ['nothing', () => undefined, ''],
      ['an array', () => ['<a>', <i key="i" />, null, 1], '<a>\n<i></i>\n\n1'],
      [
        'Preact 8 vnodes',
        () =>
          old(
            'p',
            { class: 'a' },
            old(({ n }) => old('i', null, n), { n: 1 }),
            old(Old, null, 'k'),
          ),
        '<p class="a"><i>1</i><u>k</u></p>',
      ],
    ])('%s', async (_, component, expected) => {
      expect(await run({ 'x-a': component }, '<x-a/>')).toBe(expected)
    })

    test('serverRender is preferred, and fileRender gets the output of render', async () => {
      const files = []
      class Menu extends Component {
        serverRender({ n }) {
          return `<b>${n}${this.props.n}</b>`
        }
        render({ n }) {
          return <i>{n}</i>
        }
        async fileRender(html, { n }) {
          await settle(1)
          files.push([html, n])
        }
      }
      expect(await run({ 'x-a': Menu }, '<x-a n="1"/>')).toBe('<b>11</b>')
      expect(files).toEqual([['<i>1</i>', 1]])
    })

    test('later lines take the indent of a tag that starts its line', async () => {
      expect(await run({ 'x-a': () => 'a\nb' }, '\t<x-a/> <x-a/>\r\n  <x-a/>')).toBe(
        '\ta\n\tb a\nb\r\n  a\n  b',
      )
    })

    test.each([
      [false, '  <div><pre>1\n 2</pre><p title="a\nb">some <b>longer</b> text</p></div>'],
      [
        true,
        '  <div>\n    <pre>1\n 2</pre>\n    <p title="a\nb">\n      some <b>longer</b> text\n    </p>\n  </div>',
      ],
    ])('preformatted text is untouched, with pretty %s', async (pretty, expected) => {
      const Code = ({ setPretty }) => {
        setPretty(pretty, 20)
        return (
          <div>
            <pre>{'1\n 2'}</pre>
            <p title={'a\nb'}>
              some <b>longer</b> text
            </p>
          </div>
        )
      }
      expect(await run({ 'x-a': Code }, '  <x-a/>')).toBe(expected)
    })

    test('removeLine drops the line of an empty result', async () => {
      const Gone = ({ removeLine, text }) => {
        removeLine()
        return text
      }
      expect(await run({ 'x-a': Gone }, 'a\n  <x-a/>\n  <x-a text="b"/>')).toBe('a\n  b')
    })
  })

  describe('failures', () => {
    test('keep the source and go to onFail', async () => {
      const onFail = vi.fn()
      expect(await run({ 'x-a': () => Promise.reject('text') }, 'a\n <x-a/>', { onFail })).toBe('a\n <x-a/>')
      expect(onFail.mock.calls).toEqual([['x-a', new Error('text', { cause: 'text' }), 1, 'a\n <x-a/>']])
    })

    test('are warned of with their place, and removed on request', async () => {
      const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
      expect(await run({ 'x-a': fail }, 'a\n <x-a/>b', { removeOnError: true })).toBe('ab')
      expect(warn.mock.calls).toEqual([['<input>:2:2: <x-a> failed: no\n  2 |  <x-a/>b\n    |  ^']])
    })

    test('an onFail that throws fails the stream', async () => {
      await expect(run({ 'x-a': fail, 'x-b': Wrap }, '<x-b><x-a/></x-b>', { onFail: fail })).rejects.toThrow(
        'no',
      )
    })

    test.each(['getProps', 'getId', 'markExported', 'onSuccess', 'getContext', 'getReplacements'])(
      'a %s that throws fails its element',
      async (callback) => {
        const onFail = vi.fn()
        const Marked = () => {
          useMeta().export()
          return '<p><x-b></p>'
        }
        expect(await run({ 'x-a': Marked, 'x-b': Wrap }, '<x-a/>', { [callback]: fail, onFail })).toBe(
          '<x-a/>',
        )
        expect(onFail).toHaveBeenCalledOnce()
      },
    )

    test('a component that never settles meets the timeout', async () => {
      const onFail = vi.fn()
      await run({ 'x-a': () => new Promise(() => {}) }, '<x-a/>', { timeout: 1, onFail })
      expect(onFail.mock.calls[0][1].message).toContain('did not finish within 1 ms')
    })

    test.each([
      ['sync', (markup) => () => markup],
      ['async', (markup) => async () => markup],
    ])('endless %s recursion fails the top-level element, once', async (_, make) => {
      const onFail = vi.fn()
      expect(
        await run({ 'x-a': make('<x-b/><x-b/>'), 'x-b': make('<x-a/><x-a/>') }, '<x-a/>', { onFail }),
      ).toBe('<x-a/>')
      expect(onFail.mock.calls).toMatchObject([
        ['x-a', { message: expect.stringContaining('limits.depth (256): x-a > x-b') }, 0, '<x-a/>'],
      ])
    })

    test('limits.depth holds at 256, and can be raised tenfold', async () => {
      const onFail = vi.fn()
      const nested = (depth) => `${'<x-a>'.repeat(depth)}.${'</x-a>'.repeat(depth)}`
      const components = { 'x-a': ({ children }) => children }
      expect(await run(components, nested(256))).toBe('.')
      expect(await run(components, nested(257), { onFail })).toBe(nested(257))
      expect(await run(components, nested(2560), { limits: { depth: 2560 } })).toBe('.')
      expect(onFail).toHaveBeenCalledOnce()
    })

    test('limits.instances fails the stream', async () => {
      await expect(run({ 'x-b': Wrap }, '<x-b/><x-b/>', { limits: { instances: 1 } })).rejects.toThrow(
        'limits.instances',
      )
    })
  })

  describe('export', () => {
    async function exportsOf(components, source, config) {
      const exported = []
      const html = await run(components, source, {
        markExported: (...args) => exported.push(args),
        ...config,
      })
      return [html, exported]
    }

    test("takes the root's id, else the tag's, else a new one", async () => {
      const Marked = ({ export: mark, own, text }) => {
        mark()
        return text ? 'a<br/>' : <p id={own} />
      }
      expect(
        await exportsOf({ 'x-a': Marked }, '<x-a own="o" id="t"/><x-a id="&quot;">k</x-a><x-a text/>'),
      ).toEqual([
        '<p id="o"></p><p id="&quot;"></p>a<br id="c1"/>',
        [
          ['x-a', 'o', { own: 'o', id: 't' }, ['']],
          ['x-a', '"', { id: '&quot;' }, ['k']],
          ['x-a', 'c1', { text: true }, ['']],
        ],
      ])
    })

    test('takes other props, and can be declined', async () => {
      const Marked = (props) => {
        props.export(!props.no, { ...props, a: undefined, b: 2 })
        return <p />
      }
      expect(await exportsOf({ 'x-a': Marked }, '<x-a a="1"/><x-a no/>')).toEqual([
        '<p id="c1"></p><p></p>',
        [['x-a', 'c1', { b: 2 }, ['']]],
      ])
    })

    test('asks for ids in document order, whichever finishes first', async () => {
      const Slow = async ({ export: mark, n, children }) => {
        await settle(n)
        mark()
        return `<p>${children}</p>`
      }
      const asked = []
      const getId = (_, { n }) => `i${asked.push(n)}`
      expect(
        await run({ 'x-a': Slow }, '<x-a n="9"><x-a n="5"/></x-a><x-a n="0"/><x-a n="3"/>', { getId }),
      ).toBe('<p id="i1"><p id="i2"></p></p><p id="i3"></p><p id="i4"></p>')
      expect(asked).toEqual([9, 5, 0, 3])
    })

    test.each([
      [['export', 'skipRender'], '<x-a n="1" id="c1"></x-a>', 1],
      [['skipRender', 'export'], '<x-a n="1" id="c1"></x-a>', 1],
      [['skipRender'], '<x-a n="1" />', 0],
    ])('%j keeps the tag', async (methods, expected, count) => {
      const Skip = (props) => {
        for (const method of methods) props[method]()
        fail()
      }
      const [html, exported] = await exportsOf({ 'x-a': Skip }, '<x-a n="1" />', { onFail: fail })
      expect([html, exported.length]).toEqual([expected, count])
    })
  })

  describe('rendering again', () => {
    test('skips the own key, unless it stood in the children', async () => {
      const components = {
        table: ({ children }) => `<x-b><table class="t">${children}</table></x-b>`,
        'x-b': Wrap,
      }
      expect(await run(components, '<table>a<table>b</table></table>')).toBe(
        '(<table class="t">a(<table class="t">b</table>)</table>)',
      )
    })

    test('finds children that the component has changed', async () => {
      const Swap = ({ children }) => `[${children[0].replace('1', '2')}]`
      expect(await run({ 'x-a': Swap }, '<x-a><x-a>1</x-a></x-a>')).toBe('[[2]]')
    })

    test('can be turned off, or made recursive', async () => {
      const Down = ({ n, renderAgain }) => {
        renderAgain(n > 1, true)
        return `${n}<x-d n="${n - 1}"/>`
      }
      expect(await run({ 'x-d': Down }, '<x-d n="3"/>')).toBe('321<x-d n="0"/>')
    })

    test("gives each instance's children their own context", async () => {
      const components = {
        'x-set': ({ setChildContext, v, children }) => {
          setChildContext(v)
          return children
        },
        'x-get'() {
          return this.seen
        },
      }
      function getContext(value, { key, position }) {
        return { seen: [this.root, value, key, position].join() }
      }
      const source = '<x-set v="a"><x-get/></x-set>|<x-set v="b"><x-get/></x-set>'
      expect(await replace(competent(components, { getContext }), source, { root: 'r' })).toBe(
        'r,a,x-set,0|r,b,x-set,30',
      )
    })

    test('runs the rules of getReplacements, beside other rules', async () => {
      const upper = { re: /~(\w)/g, replacement: async (_, letter) => letter.toUpperCase() }
      const getReplacements = vi.fn(() => [rule, upper])
      const rule = competent({ 'x-a': () => '~a<x-a><x-b>~b</x-b></x-a>', 'x-b': Wrap }, { getReplacements })
      expect(await replace([upper, rule, { re: /!/, replacement: '?' }], '~c<x-a/>!')).toBe(
        'CA<x-a>(B)</x-a>?',
      )
      expect(getReplacements.mock.calls).toEqual([
        ['x-a', false],
        ['x-b', false],
      ])
    })

    test('works when a client rebuilds re from its source, without one key', async () => {
      const getReplacements = (key) => ({
        re: new RegExp(rule.re.source.replace(new RegExp(`${key}\\||\\|${key}`), ''), rule.re.flags),
        replacement: rule.replacement,
      })
      const components = {
        'x-a': () => '<x-a/>\n  <x-b t=">">k</x-b><x-b/>',
        'x-b': ({ t = '', children }) => `${t}${children}\n.`,
      }
      const rule = competent(components, { getReplacements })
      expect(rule.re.source).toContain('(x-a|x-b)')
      expect(await replace(rule, '<x-a/>')).toBe('<x-a/>\n  >k\n  .\n.')
    })
  })

  test('DEBUG=competent logs each instance', async () => {
    const log = vi.spyOn(createDebug, 'log').mockImplementation(() => {})
    createDebug.enable('competent')
    await run({ 'x-b': Wrap }, '<x-b><x-b/></x-b>')
    createDebug.disable()
    expect(log.mock.calls.map((call) => call.join(' '))).toEqual(
      Array(2).fill(expect.stringMatching(/competent.*render %s.* x-b/)),
    )
  })
})
