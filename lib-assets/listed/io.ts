import { type IoOptions, normalizeIo } from '../../src/shared/io-options.js'
import { announceError } from '../shared/announce.js'
import type { RenderMeta } from './start.js'

/** An element for `makeIo`'s observer: `render` mounts its component, or brings it back. */
export type Watched = Element & { render: (() => unknown) & { meta: RenderMeta } }

export type Observer = Pick<IntersectionObserver, 'observe' | 'unobserve'>

/** An observer that renders what comes into view and unrenders what leaves. With no browser support, all renders at once. */
export function makeIo(options?: IoOptions): Observer {
  const { log, ...init } = normalizeIo(options)
  const shown = new WeakMap<RenderMeta, boolean>()

  const update = (target: Element, inView: boolean): void => {
    const { render } = target as Watched
    const { meta } = render
    const { instance } = meta
    if (instance && !instance.unrender) {
      observer.unobserve(target)
      return
    }
    if (inView === (shown.get(meta) ?? Boolean(instance))) return
    shown.set(meta, inView)
    if (log) console.log(`competent: ${inView ? 'render' : 'unrender'} <${meta.key}> #${meta.id}`)
    try {
      if (inView) render()
      else instance?.unrender?.()
    } catch (error) {
      observer.unobserve(target)
      announceError(target, meta, error)
    }
  }

  const observer: Observer = window.IntersectionObserver
    ? new IntersectionObserver((entries) => {
        // An element that has been replaced has not left the view.
        for (const { target, isIntersecting } of entries)
          if (target.isConnected) update(target, isIntersecting)
      }, init as IntersectionObserverInit)
    : { observe: (target) => update(target, true), unobserve() {} }
  return observer
}
