// The places that take text, the contexts that a page can give them, and strings that try to get out of both.
import { createRenderer } from 'competent'
import { Head, useMeta } from 'competent/component'
import { Jsx } from 'competent/jsx'
import { Markup } from 'competent/markup'
import fc from 'fast-check'
import { lazy, Suspense } from 'preact/compat'

const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;')
const literal = JSON.stringify

export const PLACES = {
  result: (text) => text,
  child: (text) => <b>{text}</b>,
  attribute: (text) => <b title={text} />,
  textarea: (text) => <textarea>{text}</textarea>,
  title: (text) => <title>{text}</title>,
  noscript: (text) => <noscript>{text}</noscript>,
  style: (text) => <style>{`.a{fill:${text}}`}</style>,
  'style in pieces': (text) => <style>{[...text]}</style>,
  'style in svg': (text) => (
    <svg>
      <style>{text}</style>
    </svg>
  ),
  'style in Head': (text) => (
    <Head>
      <style>{text}</style>
    </Head>
  ),
  'style after a suspension': (text) => {
    const Late = lazy(async () => ({ default: () => <style>{text}</style> }))
    return (
      <Suspense>
        <Late />
      </Suspense>
    )
  },
  script: (text) => <script>{`window.texts?.push(${literal(text)})`}</script>,
  'comment of a script': (text) => <script>{`/* ${text.replaceAll('*/', '')} */`}</script>,
  json: (text) => <script type="application/ld+json">{literal({ text })}</script>,
  'props of an island': (text) => <x-island text={text} client:idle />,
  'value in Markup': (text) => <Markup html="<b>{text}</b>" values={{ text }} />,
  'attribute in Markup': (text) => <Markup html={`<b title="${escaped(text)}"></b>`} />,
  'style in Markup': (text) => <Markup html={`<style>${text.replace(/<\/style/gi, '')}</style>`} />,
  'style in Jsx': (text) => <Jsx source="<style>{text}</style>" bindings={{ text }} />,
  'script in Jsx': (text) => (
    <Jsx source="<script>{code}</script>" bindings={{ code: `void ${literal(text)}` }} trusted />
  ),
}

const WRAPPERS = ['svg', 'math', 'noscript', 'textarea', 'title', 'xmp', 'select', 'template', 'table']

/** A page's own `textarea` hides a tag, so each wrapper is also rendered by a component, around a slot. */
export const CONTEXTS = {
  body: '@',
  slot: '<x-wrap tag="div">@</x-wrap>',
  'slot of an island': '<x-wrap tag="div" client:idle>@</x-wrap>',
  'HTML in svg': '<svg><foreignObject>@</foreignObject></svg>',
  ...Object.fromEntries(WRAPPERS.slice(0, 3).map((tag) => [tag, `<${tag}>@</${tag}>`])),
  ...Object.fromEntries(WRAPPERS.map((tag) => [`slot in ${tag}`, `<x-wrap tag="${tag}">@</x-wrap>`])),
}

const RUN = 'window.hasRun=true'
export const IMG = `<img src=x onerror=${RUN}>`
const PIECES = [
  ...[...WRAPPERS, 'style', 'script', 'ScRiPt'].map((tag) => `</${tag}>`),
  ...[IMG, `<script>${RUN}</script>`, '<input>', '<this onclick=a>', '<x-island />', '<p>'],
  ...['<!--', '-->', '<![CDATA[', ']]>', '<?', '</', '<', '>', '"', "'", '\\', '`', '/', '\n', '*/', 'é'],
  ...['&lt;img src=x&gt;', `&quot;);${RUN}//`, '&#34;', '&amp'],
]

/** Each piece alone and before an image, and then generated mixtures. */
export const hostileStrings = (count) => [
  ...PIECES.map((piece) => piece + IMG),
  ...fc.sample(
    fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 6 }).map((pieces) => pieces.join('')),
    { seed: 5, numRuns: count },
  ),
]

const renderer = createRenderer({
  'x-place': () => {
    const { place, text } = useMeta().data
    return PLACES[place](text)
  },
  'x-wrap': ({ tag: Tag, children }) => <Tag>{children}</Tag>,
  'x-island': ({ text }) => <i>{text}</i>,
})

export async function pageWith(place, context, text, format = 'html') {
  const start = format === 'html' ? '<!doctype html><head></head><body>' : ''
  const source = `${start}${context.replace('@', '<x-place />')}<hr>`
  return (await renderer.render(source, { data: { place, text }, format })).html
}
