import type { VNode } from 'preact'
import { inheritedContext, isCommitOf, onRenderAndCommit } from '../../src/shared/preact-private.js'
import type { PreactApi } from '../shared/types.js'

/** The key under which Preact's context holds the island that a component belongs to. */
export const OWNER = 'competent-island'

/** An island that follows Preact's work on it. */
export interface Owner {
  beforeRender(): void
  afterDiff(vnode: VNode): void
  afterRender(): void
}

/** The islands that are rendering, each with the component at which its render began. */
const rendering = new Map<Owner, object>()
const hooked = new WeakSet<object>()

export function beginRender(owner: Owner | undefined, component: object): void {
  if (!owner || rendering.has(owner)) return
  rendering.set(owner, component)
  owner.beforeRender()
  // A render that throws or suspends has no commit.
  queueMicrotask(() => endRender(owner))
}

export function endRender(owner: Owner): void {
  if (rendering.delete(owner)) owner.afterRender()
}

/** `preact/compat` drops a `class` that is empty, which would then look as if the component did not name it. */
function keepEmptyClass(options: PreactApi['options']): void {
  const { vnode: next } = options
  if (next && hooked.has(next)) return
  options.vnode = (vnode) => {
    const { type, props } = vnode
    next?.(vnode)
    if (typeof type === 'string' && props !== vnode.props && ('class' in props || 'className' in props))
      (vnode.props as { class?: unknown }).class ??= undefined
  }
  hooked.add(options.vnode)
}

export function followRenders({ options }: PreactApi): void {
  // Repeated for each island, since one may have loaded `preact/compat`, whose hook has to run inside ours.
  keepEmptyClass(options)
  if (hooked.has(options)) return
  hooked.add(options)
  const { diffed } = options
  options.diffed = (vnode) => {
    for (const owner of rendering.keys()) owner.afterDiff(vnode)
    diffed?.(vnode)
  }
  onRenderAndCommit(
    options,
    (component) => beginRender(inheritedContext(component)?.[OWNER] as Owner | undefined, component),
    (root) => {
      // A portal of Preact 10 commits in the middle of another render.
      for (const [owner, component] of rendering) if (isCommitOf(root, component)) endRender(owner)
    },
  )
}
