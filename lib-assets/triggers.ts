import { childrenOf, type Island } from './island.js'

/** One observer for each distinct set of options. */
const observers: Record<string, IntersectionObserver> = {}

/** The elements among these nodes that take up room. */
const boxes = (nodes: Node[]): Element[] =>
  nodes.flatMap((node) => {
    if (!(node instanceof Element) || node.matches('template,script,style')) return []
    return getComputedStyle(node).display === 'contents' ? boxes(childrenOf(node)) : node
  })

function whenVisible(island: Island, options: IntersectionObserverInit, done: () => void): void {
  const { nodes, marker } = island
  // An observer's callback is shared, so it tells each target by an event of this name.
  const name = JSON.stringify(options)
  observers[name] ??= new IntersectionObserver((entries, observer) => {
    for (const { target, isIntersecting } of entries) {
      if (!isIntersecting) continue
      observer.unobserve(target)
      target.dispatchEvent(new Event(name))
    }
  }, options)

  const holder = marker.closest('svg,select')
  const targets = holder ? [holder] : boxes(nodes)
  if (!targets[0]) {
    const probe = document.createElement('i')
    // Text, or nothing, cannot be observed. The probe is out of the flow, so it moves nothing.
    probe.style.position = 'absolute'
    nodes[0].before(probe)
    targets.push(probe)
    island.probe = probe
  }
  for (const target of targets) {
    target.addEventListener(name, done)
    observers[name].observe(target)
  }
}

/**
 * Calls `wake` when all of an island's triggers hold. Returns a listener for the events in the island. `io` is
 * for islands with no trigger of their own.
 */
export function arm(island: Island, wake: () => void, io?: IntersectionObserverInit): (event: Event) => void {
  const { on } = island
  const view = 'visible' in on ? { rootMargin: on.visible || '0px' } : !Object.keys(on)[0] && io
  const media = on.media && matchMedia(on.media)
  let idle = !('idle' in on)
  let seen = !(view && window.IntersectionObserver)
  let used = !('interaction' in on)
  const check = (): void => {
    if (idle && seen && used && (!media || media.matches)) wake()
  }

  if (media) media.addEventListener('change', check)
  if (!idle) {
    ;(window.requestIdleCallback ?? setTimeout)(() => {
      idle = true
      check()
    })
  }
  if (!seen) {
    whenVisible(island, view as IntersectionObserverInit, () => {
      seen = true
      check()
    })
  }
  queueMicrotask(check)
  return (event) => {
    if (!island.nodes.some((node) => node.contains(event.target as Node))) return
    used = true
    // Someone is waiting for an answer, so nothing but the media query delays it.
    if (needsAnswer(event)) idle = seen = true
    check()
  }
}

export const needsAnswer = (event: Event): boolean => event.type === 'click' || event.type === 'submit'
