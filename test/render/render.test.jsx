import { createRenderer } from 'competent'
import { Head, raw, useMeta } from 'competent/component'
import { parse } from 'parse5'
import { Component, createContext } from 'preact'
import { forwardRef, lazy, memo, Suspense } from 'preact/compat'
import { useContext, useId, useState } from 'preact/hooks'
import { describe, expect, test, vi } from 'vitest'
import { checkAsync, tagSoup } from '../support/generate.js'
import { deferred, render, settle } from '../support/helpers.js'

const Box = ({ children }) => <b>{children}</b>
const Pass = ({ children }) => children
async function propsOf(source, options) {
  let seen
  const Spy = (props) => {
    seen = props
  }
  await render({ 'x-a': Spy }, source, options)
  return seen
}

test('runs on the Preact that the project names', async () => {
  const { createPortal } = await import('preact')
  expect(createPortal === undefined).toBe(process.env.PREACT.endsWith('preact10'))
})

describe('the page', () => {
  test('comes back identical when no tag is registered', () =>
    checkAsync(tagSoup, async (html) => {
      // The comment holds the key, so the whole page is scanned.
      const page = `<!-- <x-c/> -->${html}`
      expect(await render({ 'x-c': Box }, page)).toBe(page)
    }))

  test.each([
    ['<x-b/><x-b n="2" />tail', '<b></b><b></b>tail'],
    ['<x-b>1<x-b>2<x-b>3</x-b>4</x-b>5</x-b>', '<b>1<b>2<b>3</b>4</b>5</b>'],
    ['<x-b><style>a[b="c"]>i{top:0}</style></x-b>', '<b><style>a[b="c"]>i{top:0}</style></b>'],
    ['<x-b>&amp;lt; <BR><!-- <x-b/> --></x-b>', '<b>&amp;lt; <BR><!-- <x-b/> --></b>'],
    ['<tbody><x-b/></tbody><head><x-b/></head>', '<tbody><b></b></tbody><head><b></b></head>'],
    ['\uFEFF<p>\r\n<x-b>\r\n</x-b>\r\n', '\uFEFF<p>\r\n<b>\r\n</b>\r\n'],
    [
      '<!-- a <x-b/> b --><script>"<x-b/>"</script><i title="<x-b/>"></i><script-box><x-b/></script-box>',
      '<!-- a <x-b/> b --><script>"<x-b/>"</script><i title="<x-b/>"></i><script-box><b></b></script-box>',
    ],
  ])('%j', async (source, expected) => {
    expect(await render({ 'x-b': Box }, source)).toBe(expected)
  })

  test('a void native tag needs no end', async () => {
    expect(await render({ img: (props) => <img {...props} alt="a" /> }, '<img src=a>b')).toBe(
      '<img src="a" alt="a"/>b',
    )
  })
})

describe('props', () => {
  test.each([' ', '\n  ', '\r\n'])('are the attributes, separated by %j', async (gap) => {
    const { children: _, ...props } = await propsOf(
      `<x-a${gap}rule="n > 3"${gap}end='/>'${gap}camelCase=1 on>k</x-a>`,
    )
    expect(props).toEqual({ rule: 'n > 3', end: '/>', camelCase: '1', on: true })
  })

  test('have entities decoded once, and line ends as a browser reads them', async () => {
    expect(await propsOf('<x-a to="/?a=1&amp;b=2&copy=3" t="&amp;lt;\r\n"/>')).toEqual({
      to: '/?a=1&b=2&copy=3',
      t: '&lt;\n',
    })
  })

  test('with a colon are JSON or a path into data', async () => {
    const data = { site: { authors: [{ name: 'n' }] } }
    expect(await propsOf(`<x-a :n="10" :l='["a"]' :t="true" :u="site.authors[0].name"/>`, { data })).toEqual({
      n: 10,
      l: ['a'],
      t: true,
      u: 'n',
    })
  })

  test('named key and ref arrive, in classes too', async () => {
    class Shown extends Component {
      render = () => this.props.key + this.props.ref
    }
    expect(await propsOf('<x-a key="k" ref="r"/>')).toEqual({ key: 'k', ref: 'r' })
    expect(await render({ 'x-a': Shown }, '<x-a key="k" ref="r"/>')).toBe('kr')
  })
})

describe('slots', () => {
  const Slots = ({ f, children }) => (
    <>
      [{f}|{children ?? 'none'}]
    </>
  )
  test.each([
    ['<i slot="f">1</i>mid<i slot="f">2</i>', '[<i slot="f">1</i><i slot="f">2</i>|mid]'],
    ['<div><i slot="f">1</i></div>', '[|<div><i slot="f">1</i></div>]'],
    ['<p>a<p slot=f>b<hr>', '[<p slot=f>b|<p>a<hr>]'],
    ['<x-b>1</x-b><x-b slot="f">2</x-b><x-b>3</x-b>', '[<b>2</b>|<b>1</b><b>3</b>]'],
    ['\n <img slot="f">\n', '[<img slot="f">|none]'],
    ['', '[|none]'],
  ])('%j', async (content, expected) => {
    expect(await render({ 'x-s': Slots, 'x-b': Box }, `<x-s>${content}</x-s>`)).toBe(expected)
  })

  test('that are not shown are not rendered', async () => {
    const inner = vi.fn()
    expect(await render({ 'x-a': () => 'a', 'x-b': inner }, '<x-a><x-b/></x-a>')).toBe('a')
    expect(inner).not.toHaveBeenCalled()
  })

  test('carry context, through async components and tags in output', async () => {
    const Theme = createContext('none')
    const components = {
      'x-theme': ({ value, children }) => <Theme.Provider value={value}>{children}</Theme.Provider>,
      'x-wait': async ({ children }) => children,
      'x-dark': ({ children }) => <x-theme value="dark">{children}</x-theme>,
      'x-read': () => useContext(Theme),
    }
    const source =
      '<x-theme value="a"><x-wait><x-read/></x-wait> <x-dark><x-read/></x-dark></x-theme> <x-read/>'
    expect(await render(components, source)).toBe('a dark none')
  })
})

describe('results', () => {
  test('a string is text, and raw is markup', async () => {
    const components = { 'x-a': () => '<i>&', 'x-b': () => [raw('<i>&amp;</i>'), 0, null, false] }
    expect(await render(components, '<x-a/><x-b/>')).toBe('&lt;i>&amp;<i>&amp;</i>0')
  })

  test('an async component is called once, and may use hooks before it awaits', async () => {
    const Async = vi.fn(async () => {
      const [state] = useState('s')
      const { source, data, filename } = useMeta()
      await settle(1)
      return <i>{[state, source, data, filename].join()}</i>
    })
    expect(await render({ 'x-a': Async }, '<x-a>in</x-a>', { data: 'd', filename: 'f' })).toBe(
      '<i>s,in,d,f</i>',
    )
    expect(Async).toHaveBeenCalledOnce()
  })

  test('Suspense, lazy, memo and forwardRef work', async () => {
    const later = () => lazy(async () => ({ default: Box }))
    const Lazy = later()
    const Outer = vi.fn(({ children }) => (
      <Suspense fallback="wait">
        <Lazy>{children}</Lazy>
      </Suspense>
    ))
    const components = { 'x-a': Outer, 'x-l': later(), 'x-m': memo(Box), 'x-f': forwardRef(Box) }
    const html = await render(components, '<x-a><x-l>1</x-l></x-a><x-m>2</x-m><x-f>3</x-f>')
    expect(html.replace(/<!--\/?\$s-->/g, '')).toBe('<b><b>1</b></b><b>2</b><b>3</b>')
    expect(Outer).toHaveBeenCalledOnce()
  })

  test('a class has its life cycle, serverRender and fileRender', async () => {
    const files = []
    class Page extends Component {
      componentWillMount() {
        this.setState({ word: 'state' })
      }
      async serverRender() {
        return this.state.word
      }
      render({ children }) {
        return <i>{children}</i>
      }
      async fileRender(html, { n }) {
        await settle(1)
        files.push([html, n])
      }
    }
    expect(await render({ 'x-a': Page }, '<x-a n="1"><x-a/></x-a>')).toBe('state')
    expect(files).toEqual([['<i><x-a/></i>', '1']])
  })

  test('output is scanned again, but not for its own key', async () => {
    const components = {
      table: ({ children }) => (
        <x-b>
          <table>{children}</table>
        </x-b>
      ),
      'x-b': Box,
    }
    expect(await render(components, '<table><table></table></table>')).toBe(
      '<b><table><b><table></table></b></table></b>',
    )
  })

  test('renderAgain turns that off, or lets a key recur', async () => {
    const Down = ({ n }) => {
      useMeta().renderAgain(n !== '1', true)
      return [n, <x-d key="d" n={n - 1} />]
    }
    expect(await render({ 'x-d': Down }, '<x-d n="3"/>')).toBe('321<x-d n="0"></x-d>')
  })

  test('removeLine, skipRender and setPretty', async () => {
    const components = {
      'x-gone': () => useMeta().removeLine(),
      'x-skip': () => {
        useMeta().skipRender()
        throw new Error('ignored')
      },
      'x-pretty': ({ children }) => {
        useMeta().setPretty(true, 10)
        return (
          <div>
            <pre>{children}</pre>
            <hr />
          </div>
        )
      },
    }
    expect(await render(components, 'a\r\n  <x-gone/>\n<x-skip a/><x-pretty>1\n2</x-pretty>')).toBe(
      'a\n<x-skip a/><div>\n  <pre>1\n2</pre>\n  <hr/>\n</div>',
    )
  })
})

describe('order', () => {
  const Id = () => useId()

  test('useId differs between instances, even of a slot shown twice', async () => {
    const components = {
      'x-id': Id,
      'x-twice': ({ children }) => [children, ' ', children, ' ', <x-id key="i" />],
    }
    expect(await render(components, '<x-id/> <x-twice><x-id/></x-twice>', { idPrefix: 'p' })).toBe(
      'Pp1-0 Pp3-0 Pp2r2_3-0 Pp2_1-0',
    )
  })

  test('the result is the same whichever finishes first', async () => {
    const run = async (order) => {
      const gates = [deferred(), deferred()]
      const Slow = async ({ n, children }) => {
        await gates[n].promise
        return children
      }
      const source = '<x-s n=0><x-id client:load/></x-s><x-s n=1><x-id client:load/></x-s>'
      const result = createRenderer({ 'x-s': Slow, 'x-id': Id }).render(`<x-p>${source}</x-p>`)
      for (const n of order) {
        gates[n].resolve()
        await settle()
      }
      return result
    }
    const first = await run([0, 1])
    expect(first.exported.map(({ id }) => id)).toEqual(['c2', 'c4'])
    expect(await run([1, 0])).toEqual(first)
  })

  test.each([
    [undefined, 6],
    [2, 2],
    [1, 1],
  ])('with concurrency %s, %i run side by side', async (concurrency, expected) => {
    let active = 0
    let most = 0
    const Slow = async ({ children }) => {
      most = Math.max(most, ++active)
      await settle(2)
      active--
      return children
    }
    expect(await render({ 'x-s': Slow }, '<x-s><x-s>a</x-s></x-s>'.repeat(6), { concurrency })).toBe('aaaaaa')
    expect(most).toBe(expected)
  })

  test('a synchronous page is rendered before render returns', () => {
    const Spy = vi.fn(Pass)
    createRenderer({ 'x-a': Spy }).render('<x-a><x-a/></x-a><x-a/>')
    expect(Spy).toHaveBeenCalledTimes(3)
  })

  test('200 overlapping renders share nothing', async () => {
    const Slow = async () => {
      const { data } = useMeta()
      const id = useId()
      await settle(data % 7)
      if (data % 10 === 0) throw new Error(`no ${data}`)
      return [<Head key="h">{<title>{data}</title>}</Head>, id]
    }
    const renderer = createRenderer({ 'x-a': Slow })
    const numbers = [...Array(200).keys()]
    const results = await Promise.allSettled(
      numbers.map((data) => renderer.render('<head></head><x-a/>', { data })),
    )
    expect(results.map(({ value, reason }) => value?.html ?? reason.cause.message)).toEqual(
      numbers.map((n) => (n % 10 ? `<head><title>${n}</title></head>Pc1-0` : `no ${n}`)),
    )
  })
})

describe('Head', () => {
  const Seo = ({ title, children }) => (
    <p>
      <Head>
        <title>{children ?? title}</title>
        <meta name="description" content={title} />
        <link rel="stylesheet" href="a.css" />
      </Head>
    </p>
  )
  const added = '<title>B</title><meta name="description" content="b"/><link rel="stylesheet" href="a.css"/>'
  const body = '<x-seo title="a"/><x-seo title="b">B</x-seo>'

  test.each([
    [
      '<head><title>old</title><META Name=description content=old><meta charset=utf-8>\n</head>',
      `<head><meta charset=utf-8>\n${added}</head>`,
    ],
    ['<head><script>"</head>"</script><body>', `<head><script>"</head>"</script>${added}<body>`],
  ])('adds to %j, each element once', async (head, expected) => {
    expect(await render({ 'x-seo': Seo }, head + body)).toBe(`${expected}<p></p><p></p>`)
  })

  const inHead = (children, head = '') =>
    render({ 'x-a': () => <Head>{children}</Head> }, `<head>${head}</head><x-a/>`).then((html) =>
      html.slice(6, -7),
    )

  test('replaces a canonical link, and keeps all of what a page may have several of', async () => {
    const added = [
      '<link rel="canonical" href="new"/>',
      '<meta property="article:tag" content="a"/><meta property="article:tag" content="b"/>',
      '<meta name="theme-color" media="light" content="a"/><meta name="theme-color" media="dark" content="b"/>',
      '<meta property="og:image" content="a"/><meta property="og:image" content="b"/>',
    ].join('')
    const kept = '<meta property="article:tag" content="old">'
    const replaced =
      '<link rel=Canonical href=old><meta name="theme-color" media="dark"><meta property="og:image">'
    expect(await inHead(raw(added), kept + replaced)).toBe(kept + added)
  })

  test('keeps the meaning of a script or a style, and nothing in it can end the element', async () => {
    const data = { text: '"a" & <b></ScRiPt><!--<script>' }
    const script = await inHead(<script type="application/ld+json">{JSON.stringify(data)}</script>)
    expect(JSON.parse(parse(script).childNodes[0].childNodes[0].childNodes[0].childNodes[0].value)).toEqual(
      data,
    )
    expect(await inHead(<style>{'a[b="&amp;"]>c{content:"</style>"}'}</style>)).toBe(
      '<style>a[b="&\\61 mp;"]>c{content:"<\\/style>"}</style>',
    )
    expect(await inHead(<script dangerouslySetInnerHTML={{ __html: 'a("&amp;")' }} />)).toBe(
      '<script>a("&amp;")</script>',
    )
  })

  test('finds a head after many comments', async () => {
    const start = `${'<!-- a -->'.repeat(100)}<head>`
    expect(await render({ 'x-seo': Seo }, start + body)).toBe(`${start}${added}<p></p><p></p>`)
  })

  test('comes back apart when there is no head', async () => {
    expect(await createRenderer({ 'x-seo': Seo }).render(body)).toEqual({
      html: '<p></p><p></p>',
      head: added,
      exported: [],
    })
  })
})

describe('Markdown', () => {
  const components = { 'x-a': () => raw('<ul>\n<li>a</li>\n</ul>'), 'x-b': Box }
  test.each([
    ['> hi <x-b/> & bye\n\n```\n<x-b/>\n```\n`<x-b/>`', '> hi <b></b> & bye\n\n```\n<x-b/>\n```\n`<x-b/>`'],
    ['> 1. <x-a/>\n', '> 1. <ul>\n>    <li>a</li>\n>    </ul>\n'],
    ['> <x-b\n> n="1">\n> a\n> </x-b>', '> <b>\n> a\n> </b>'],
    ['> <x-b>\n>\n> - <x-a/>\n>\n> </x-b>', '> <b>\n>\n> - <ul>\n>   <li>a</li>\n>   </ul>\n>\n> </b>'],
    ['<x-b>\n\n`<x-a/>` `<i slot="f">`\n\n</x-b>', '<b>\n\n`<x-a/>` `<i slot="f">`\n\n</b>'],
    ['\uFEFF---\r\na: <x-b/>\r\n---\r\n<x-b/>\r\n', '\uFEFF---\r\na: <x-b/>\r\n---\r\n<b></b>\r\n'],
  ])('%j', async (source, expected) => {
    expect(await render(components, source, { format: 'markdown' })).toBe(expected)
  })
})
