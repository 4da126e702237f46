import type { IslandRecord } from '../../src/shared/record.js'
import { unshadowed } from '../../src/shared/unshadowed.js'
import { isElement, needsAnswer } from '../shared/basics.js'

/** What waits for triggers: an island, or a custom element. */
export interface Sleeper {
  marker: Element
  record: Pick<IslandRecord, 'on' | 'range'>
  /** Aborting removes the triggers' listeners. */
  triggers: AbortController
  /** Set here, to be called with each event in the sleeper. */
  onEvent?: (event: Event) => void
  watched?: Element
  topNodes(): Node[]
  startHydration(): unknown
}

/** One observer for each distinct set of options. */
const observers: Record<string, IntersectionObserver> = {}

/** The elements among these nodes that take up room. */
const boxes = (nodes: Node[]): Element[] =>
  nodes.filter(isElement).flatMap((node) => {
    if (unshadowed(node).matches('template,script,style')) return []
    return getComputedStyle(node).display === 'contents' ? boxes([...node.childNodes]) : node
  })

function targetsOf(island: Sleeper): Element[] {
  const { marker } = island
  const holder = unshadowed(marker).closest('svg,select')
  const targets = holder ? [holder] : boxes(island.topNodes())
  if (targets[0]) return targets
  if (!island.record.range) return [marker.parentElement as Element]
  // Only an element can be observed, so an island with none gets an invisible one until it is hydrated.
  const probe = unshadowed(document).createElement('i')
  probe.style.position = 'absolute'
  marker.before(probe)
  return [probe]
}

function whenVisible(island: Sleeper, options: IntersectionObserverInit, done: () => void): void {
  // All targets share the observer's callback, which tells each by dispatching an event of this name.
  const name = JSON.stringify(options)
  observers[name] ??= new IntersectionObserver((entries, observer) => {
    for (const { target, isIntersecting } of entries) {
      if (!isIntersecting) continue
      observer.unobserve(target)
      unshadowed(target).dispatchEvent(new Event(name))
    }
  }, options)
  for (const target of targetsOf(island)) {
    island.watched = target
    unshadowed(target).addEventListener(name, done, island.triggers)
    observers[name].observe(target)
  }
}

/** Hydrates an island when all of its triggers hold. `io` is for islands with no trigger of their own. */
export function arm(island: Sleeper, io?: IntersectionObserverInit): void {
  const { on } = island.record
  const view = 'visible' in on ? { rootMargin: on.visible || '0px' } : !Object.keys(on)[0] && io
  const media = on.media ? matchMedia(on.media) : undefined
  let isIdle = !('idle' in on)
  let isSeen = !(view && window.IntersectionObserver)
  let isUsed = !('interaction' in on)
  const check = (): void => {
    if (isIdle && isSeen && isUsed && media?.matches !== false) island.startHydration()
  }

  media?.addEventListener('change', check, island.triggers)
  if (!isIdle) {
    ;(window.requestIdleCallback ?? setTimeout)(
      () => {
        isIdle = true
        check()
      },
      { timeout: Number(on.idle) },
    )
  }
  if (!isSeen) {
    whenVisible(island, view as IntersectionObserverInit, () => {
      isSeen = true
      check()
    })
  }
  island.onEvent = (event) => {
    isUsed = true
    // After a click or a submit the visitor is waiting, so only the media query may delay the island.
    if (needsAnswer(event)) isIdle = isSeen = true
    check()
  }
  queueMicrotask(check)
}
