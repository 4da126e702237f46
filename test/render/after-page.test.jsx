import { createRenderer } from 'competent'
import { Head, raw, useMeta } from 'competent/component'
import fc from 'fast-check'
import GithubSlugger from 'github-slugger'
import MarkdownIt from 'markdown-it'
import { parseFragment } from 'parse5'
import { Component } from 'preact'
import { describe, expect, test } from 'vitest'
import { deferred, failure, render, settle } from '../support/helpers.js'

const afterPage = (component) => Object.assign(component, { afterPage: true })
const listed = ({ headings }) => headings.map(({ level, text, id }) => `${level} ${text} #${id}`).join(', ')
const Toc = afterPage(() => <ol>{listed(useMeta().page)}</ol>)
const components = {
  'x-toc': Toc,
  'x-text': afterPage(() => <i>{useMeta().page.text}</i>),
  'x-title': afterPage(() => (
    <Head>
      <title>{useMeta().page.headings[0].text}</title>
    </Head>
  )),
  'x-first': afterPage(async () => useMeta().page.headings[0].text),
  'x-lines': afterPage(() => raw('- a\n- b')),
  'x-class': afterPage(
    class extends Component {
      render() {
        return <b>{useMeta().page.headings.length}</b>
      }
    },
  ),
  'x-gone': afterPage(() => useMeta().removeLine()),
  'x-section': async ({ title, children }) => [<h2 key="h">{title}</h2>, children],
  'x-layout': ({ children }) => (
    <main>
      <Toc />
      <x-toc />
      {children}
    </main>
  ),
  'x-box': ({ children }) => children,
  'x-plain': () => `${useMeta().page} ${useMeta().url}`,
}

async function streamed(source, options) {
  const chunks = [...new TextEncoder().encode(source)].map((byte) => Uint8Array.of(byte))
  return new Response(
    ReadableStream.from(chunks).pipeThrough(createRenderer(components).stream(options)),
  ).text()
}

describe.each([
  ['whole', (source, options) => render(components, source, options)],
  ['streamed', streamed],
])('%s', (_, run) => {
  test.each([
    [
      '<x-toc/><h1 id="a&amp;b">É <b>&lt;1</b><!--c--></h1><x-section title="Two"><H3>3</H3></x-section>',
      '<ol>1 É &lt;1 #a&amp;b, 2 Two #undefined, 3 3 #undefined</ol><h1 id="a&amp;b">É <b>&lt;1</b><!--c--></h1><h2>Two</h2><H3>3</H3>',
    ],
    [
      '<x-layout><h1 id="a">A</h1></x-layout><template><h2>B</h2></template><script>"<h2>"</script>',
      '<main><ol>1 A #a</ol><ol>1 A #a</ol><h1 id="a">A</h1></main><template><h2>B</h2></template><script>"<h2>"</script>',
    ],
    ['é <x-box> <x-text/>b</x-box> <x-class/>', 'é  <i>é  b </i>b <b>0</b>'],
    ['<p><x-toc/></p><p><x-class/></p>', '<ol></ol><p><b>0</b></p>'],
    ['a\n  <x-gone/>\n<x-box>b\n <x-gone/></x-box>', 'a\nb'],
    ['<x-first/><x-plain/><h1>A</h1>', 'Aundefined /a?b<h1>A</h1>'],
  ])('%s', async (source, expected) => {
    expect(await run(source, { url: '/a?b' })).toBe(expected)
  })

  test('in Markdown, its lines keep the indent and the marks of their place', async () => {
    const source = '> - <x-box>\n>   <x-lines/>\n>   </x-box>\n'
    const eager = { ...components, 'x-lines': () => raw('- a\n- b') }
    expect(await run(source, { format: 'markdown' })).toBe(
      await render(eager, source, { format: 'markdown' }),
    )
  })
})

test('its Head reaches the head, and so does one inside a Head', async () => {
  const { html } = await createRenderer(components).render('<head></head><x-title/><h1>A</h1>')
  expect(html).toBe('<head><title>A</title></head><h1>A</h1>')
  const inner = { ...components, 'x-in': afterPage(() => <meta name={useMeta().page.headings[0].text} />) }
  inner['x-out'] = () => (
    <Head>
      <x-in />
    </Head>
  )
  expect(await render(inner, '<head></head><x-out/><h1>A</h1>')).toBe(
    '<head><meta name="A"/></head><h1>A</h1>',
  )
})

test('islands keep the order of the page', async () => {
  const { exported } = await createRenderer(components).render(
    '<x-box><x-class client:load/><x-plain client:load/></x-box><x-box client:load/>',
  )
  expect(exported.map(({ key }) => key)).toEqual(['x-class', 'x-plain', 'x-box'])
})

test('a response in another encoding gives it characters, and keeps its bytes', async () => {
  const headers = { 'content-type': 'text/html; charset=windows-1252' }
  const response = new Response(Buffer.from('<x-box><x-toc/></x-box><h1>\xe9</h1>', 'latin1'), { headers })
  const bytes = await createRenderer(components).transform(response).arrayBuffer()
  expect(Buffer.from(bytes).toString('latin1')).toBe('<ol>1 \xe9 #undefined</ol><h1>\xe9</h1>')
})

test('one that is written in JSX has to be registered', async () => {
  const error = await failure(render({ 'x-layout': components['x-layout'] }, '<x-layout/>'))
  expect(error.message).toContain(
    '<x-layout> renders a component, which has afterPage but is not registered.',
  )
})

describe('a stream', () => {
  function open(options) {
    const { readable, writable } = createRenderer(components).stream(options)
    const result = { text: '', writer: writable.getWriter() }
    const write = (bytes) => {
      result.text += Buffer.from(bytes)
    }
    result.done = readable.pipeTo(new WritableStream({ write }))
    return result
  }

  test('sends what comes before the element, and holds any amount after it', async () => {
    const stream = open()
    await stream.writer.write('<p>a</p><x-box><x-section title="A"><x-class/></x-section></x-box>')
    for (let n = 0; n < 40; n++) await stream.writer.write('b'.repeat(20_000))
    await settle()
    expect(stream.text).toBe('<p>a</p>')
    await stream.writer.close()
    await stream.done
    expect(stream.text).toBe(`<p>a</p><h2>A</h2><b>1</b>${'b'.repeat(800_000)}`)
  })

  test('past limits.elementSize, fails that component alone and holds nothing back', async () => {
    const errors = []
    const stream = open({ limits: { elementSize: 100 }, onError: ({ message }) => errors.push(message) })
    await stream.writer.write(`<x-toc/>${'b'.repeat(200)}<x-toc/>.`)
    await settle()
    expect(stream.text).toBe(`${'b'.repeat(200)}.`)
    expect(errors).toHaveLength(2)
    expect(errors[0]).toContain(
      '<x-toc> has afterPage, but the page is longer than limits.elementSize (100).',
    )
  })

  test('of any length passes if it has no such element', async () => {
    expect(await streamed('b'.repeat(200), { limits: { elementSize: 100 } })).toBe('b'.repeat(200))
  })
})

test('a failure elsewhere rejects, while it waits', async () => {
  const gate = deferred()
  const rendering = render({ ...components, 'x-late': () => gate.promise }, '<x-toc/><x-late/>')
  gate.reject(new Error('late'))
  expect((await failure(rendering)).message).toContain('<x-late> failed: late')
})

test("in Markdown, headings have the text that markdown-it shows, and GitHub's slugs", async () => {
  const word = fc.constantFrom(
    ...'a|A|é|日本|a_b|1.2|x-y|?|🙂|&amp;|&|*a*|**a b**|***a***|_a_|__init__|~~a~~|`a`|`<b>`|`` ` ``|`_a_`|\\*|\\[|*|<|<b>a</b>|<kbd title="a>b">k</kbd>|[a *b*](/u "t")|[a](<u v>)|![i](/u)|[ref]|[a][ref]|[none]|<https://a.b/c_d_>|C#|C++|a/b|(a)'.split(
      '|',
    ),
  )
  const text = fc.array(word, { minLength: 1, maxLength: 4 }).map((words) => `H ${words.join(' ')}`)
  const forms = [
    '# %',
    '### % ##',
    '%\n===',
    '%\n---',
    '> ## %',
    '- %\n  ===',
    '```\n# %\n```',
    '    # %',
    '%',
    '<h4>a &lt; b</h4>',
  ]
  const block = fc
    .tuple(fc.constantFrom(...forms), text)
    .map(([form, inline]) => form.replace('%', () => inline))
  const textOf = (node) => node.value ?? node.childNodes?.map(textOf).join('') ?? ''
  const headingsOf = (node) =>
    /^h\d$/.test(node.tagName) ? [node] : (node.childNodes?.flatMap(headingsOf) ?? [])
  const converter = new MarkdownIt({ html: true })
  const compare = async (blocks) => {
    const source = `${blocks.join('\n\n')}\n\n[ref]: /u\n\n`
    const slugger = new GithubSlugger()
    const expected = headingsOf(parseFragment(converter.render(source))).map((node) => ({
      level: Number(node.tagName[1]),
      text: textOf(node).replace(/ +/g, ' ').trim(),
      id: slugger.slug(textOf(node)),
    }))
    let page
    const look = afterPage(() => {
      page = useMeta().page
    })
    await render({ 'x-look': look }, `${source}<x-look/>`, { format: 'markdown' })
    expect(page.headings).toMatchObject(expected)
  }
  await fc.assert(fc.asyncProperty(fc.array(block, { maxLength: 5 }), compare), {
    seed: 22,
    numRuns: 1500,
    includeErrorInReport: true,
  })
})

test("a heading's text has no permalink and nothing hidden, and its source is as written", async () => {
  const Toc = Object.assign(
    () => useMeta().page.headings.map(({ text, source }) => raw(`[${text}|${source}]`)),
    { afterPage: true },
  )
  const listOf = async (source, format) =>
    (await render({ 'x-toc': Toc }, `${source}\n\n<x-toc />`, { format })).slice(source.length + 2)
  for (const [content, text] of [
    ['Usage<a class="headerlink" href="#a">&para;</a>', 'Usage'],
    ['<a href="#a"><svg><path /></svg> # </a> A <span aria-hidden="true">b <i>c</i></span>d', 'A d'],
    ['<a href="#a">All of it</a>', 'All of it'],
    ['A<a href="#b">*</a><br>b<script>c</script>', 'A* b'],
  ])
    expect(await listOf(`<h2 id="a">${content}</h2>`)).toBe(`[${text}|${content}]`)
  expect(await listOf('## A `<T>` ##', 'markdown')).toBe('[A <T>|A `<T>`]')
})

test.each([
  ['html', '<x-here/><h1>A</h1><x-box><h2>B</h2><x-here/></x-box><h2>C</h2>', /^none.*B.*\(B\)/],
  ['markdown', '<x-here/>\n\n# A\n\n<x-box>\n\nB\n---\n<x-here/>\n## C\n\n</x-box>', /^none.*B.*\(B\)/s],
])('in %s, section is the heading that the element stands under', async (format, source, expected) => {
  const Here = () => (useMeta().page.section ? `(${useMeta().page.section.text})` : 'none')
  Here.afterPage = true
  const renderer = createRenderer({ 'x-here': Here, 'x-box': ({ children }) => <div>{children}</div> })
  expect((await renderer.render(source, { format })).html).toMatch(expected)
})
