/** What components import. It runs on the server and in the browser. */
import { type ComponentChildren, h, type VNode } from 'preact'
import { useContext } from 'preact/hooks'
import { parseInert, vnodeFor } from './shared/dom-vnode.js'
import { EMIT_IN_ISLAND, HOST, type Host, type HostContext, type Meta } from './shared/host.js'
import { fixedContext } from './shared/preact-private.js'
import { verbatim } from './shared/verbatim.js'

export type { FinishedPage, Heading, Meta } from './shared/host.js'

const Current = /* @__PURE__ */ fixedContext<Host | undefined>(HOST, undefined)
let idle: Meta | undefined

const nothing = (): void => {}

/** The meta of the instance being rendered. In the browser its methods do nothing. Call it before any `await`. */
export function useMeta<Data = unknown>(): Meta<Data> {
  const host = useContext(Current)
  if (host) return host.meta as Meta<Data>
  idle ??= {
    export: nothing,
    skipRender: nothing,
    setPretty: nothing,
    removeLine: nothing,
    renderAgain: nothing,
    setChildContext: nothing,
    source: '',
    text: '',
    data: undefined,
    filename: undefined,
    page: undefined,
    frontMatter: {},
    dependOn: String,
    emit() {
      throw new Error(EMIT_IN_ISLAND)
    },
    warn: nothing,
    get url() {
      return globalThis.location && location.pathname + location.search
    },
    signal: new AbortController().signal,
  }
  return idle as Meta<Data>
}

/** Moves its children to the page's `head`. In the browser it renders nothing. */
export function Head(props: { children?: ComponentChildren }): ComponentChildren {
  return useContext(Current)?.head(props.children)
}

/** The prop is named `rawMarkup` so that an island's digest can recognise it. */
function Raw({ rawMarkup: markup }: { rawMarkup: string }, context: HostContext): ComponentChildren {
  if (context[HOST] || typeof document === 'undefined')
    return verbatim(context[HOST]?.props.value.raw?.(markup) ?? markup)
  return parseInert(markup).map((node) => vnodeFor(h, node))
}

/** Trusted markup, written as it is, with no wrapper. */
export const raw = (markup: string): VNode =>
  h(Raw as (props: { rawMarkup: string }) => VNode, { rawMarkup: markup }) as VNode
