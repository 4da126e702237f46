/** Clients of the older package return vnodes of Preact 8. */
import { type ComponentChildren, Fragment, h, toChildArray, type VNode } from 'preact'
import { renderToString } from 'preact-render-to-string'
import { intercept, intercepted, isClass } from '../render/engine/classes.js'
import { VOID } from '../scan/html/names.js'
import type { Props } from '../shared/match-props.js'
import { verbatim } from '../shared/verbatim.js'

interface OldVNode {
  nodeName: string | ((props: Props, context: unknown) => unknown)
  attributes?: Props | null
  children?: unknown[]
}

const isOld = (value: unknown): value is OldVNode =>
  typeof value === 'object' && value !== null && 'nodeName' in value && !('nodeType' in value)

/** Converts Preact 8 vnodes, and those that their components return. All else passes through. */
export function upgrade(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(upgrade)
  if (!isOld(value)) return value
  const { nodeName, attributes, children = [] } = value
  if (typeof nodeName === 'string') return element(nodeName, attributes ?? null, children)
  const props = { ...(nodeName as { defaultProps?: Props }).defaultProps, ...attributes, children }
  if (!isClass(nodeName)) return h(OldFunction, { component: nodeName, props })
  const vnode = h(intercepted(nodeName), props)
  intercept(vnode.props, (self, render, args) => upgrade(render?.apply(self, args)))
  return vnode
}

/** Written as the older package wrote it, with `&gt;` in text and no slash in a void tag. */
function element(name: string, attributes: Props | null, children: unknown[]): VNode {
  if (VOID.has(name)) return verbatim(renderToString(h(name, attributes)).replace(/\/>$/, '>'))
  const content = toChildArray(upgrade(children) as ComponentChildren).map((child) =>
    typeof child === 'string' && child.includes('>')
      ? verbatim(renderToString(h(Fragment, null, child)).replaceAll('>', '&gt;'))
      : child,
  )
  return h(name, attributes, ...content)
}

function OldFunction(
  { component, props }: { component: Exclude<OldVNode['nodeName'], string>; props: Props },
  context?: unknown,
): ComponentChildren {
  return upgrade(component(props, context)) as ComponentChildren
}
