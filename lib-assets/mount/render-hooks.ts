import type { VNode } from 'preact'
import { inheritedContext, isCommitOf, onRenderAndCommit } from '../../src/common/preact-private.js'
import type { PreactApi } from '../shared/types.js'

/** In the context of an island's components. */
export const OWNER = 'competent-island'

/** An island that follows Preact's work on it. */
export interface Owner {
  beforeRender(): void
  afterDiff(vnode: VNode): void
  afterRender(): void
}

/** Each with the component at which its render began. */
const rendering = new Map<Owner, object>()
const hooked = new WeakSet<object>()

export function beginRender(owner: Owner | undefined, component: object): void {
  if (!owner || rendering.has(owner)) return
  rendering.set(owner, component)
  owner.beforeRender()
}

export function endRender(owner: Owner): void {
  if (rendering.delete(owner)) owner.afterRender()
}

export function followRenders({ options }: PreactApi): void {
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
