import { Head, raw, useMeta } from 'competent/component'
import { Jsx } from 'competent/jsx'
import { Markup } from 'competent/markup'
import { createRenderer, RenderError } from 'competent/render'
import { h } from 'preact'

const Bold = ({ name, end, children }) => h('b', null, name, end, children)
const renderer = createRenderer(
  {
    'x-b': Bold,
    'x-title': () => h(Head, null, h('title', null, 'new')),
    'x-file': async () => raw(`<u>${useMeta().filename}</u>`),
    'x-never': () => new Promise(() => {}),
    'x-bad': () => {
      throw new Error('no')
    },
    'x-markup': () => [
      h(Markup, {
        html: '<p class=a><x-b name=Ada></x-b>{n}</p>',
        components: { 'x-b': Bold },
        values: { n: 2 },
      }),
      h(Jsx, { source: '<Bold name={n * 2} />', components: { Bold }, bindings: { n: 3 } }),
    ],
  },
  { filename: 'a.html', data: { users: ['Ada'] }, concurrency: 2 },
)
const html = async (source, options) => (await renderer.render(source, options)).html
const failure = (source, options) => html(source, options).catch((error) => error)
const error = await failure('\n <x-bad/>')

console.log(
  JSON.stringify({
    page: await html(
      '<head><title>old</title></head><x-b :name="users[0]">hello<i slot="end">!</i></x-b> <x-title/><x-file/>',
    ),
    head: (await renderer.render('<x-title/>')).head,
    markdown: await html('<x-b name="a"/> `<x-b/>`', { format: 'markdown' }),
    exported: (await renderer.render('<x-b name="a" client:idle>k</x-b>', { idPrefix: 'p' })).exported,
    streamed: await new Response(new Response('<x-b name="é"/>').body.pipeThrough(renderer.stream())).text(),
    error: {
      ...error,
      name: undefined,
      isRenderError: error instanceof RenderError,
      cause: error.cause.message,
    },
    recovered: await html('<x-bad/>', { onError: ({ key }) => key }),
    aborted: await failure('<x-never/>', { signal: AbortSignal.abort('stop') }),
    timedOut: (await failure('<x-never/>', { timeout: 1 })).message,
    limited: (await failure('<x-b><x-b/></x-b>', { limits: { depth: 1, instances: 9, elementSize: 99 } }))
      .message,
    markup: await html('<x-markup/>'),
  }),
)
