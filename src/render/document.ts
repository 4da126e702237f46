import { Locator } from '../scan/lines.js'
import { scan } from '../scan/scanner.js'
import { ignore, Output } from '../shared/maybe.js'
import type { Effect } from './effects.js'
import type { PageInstance } from './element/page-instance.js'
import { renderSource } from './element/source.js'
import type { Exported } from './engine/instance.js'
import { findHead, HeadElements } from './head/head.js'
import type { Page } from './page.js'
import { Regions } from './regions/regions.js'

export interface RenderResult {
  html: string
  /** The islands, in document order. */
  exported: Exported[]
  /** What `Head` holds, if the input has no `head` to put it in. */
  head?: string
}

/** Renders a whole text, or with `onlyRegions` its regions. Besides the result, it gives the effects of the instances. */
export async function renderDocument(
  page: Page,
  text: string,
  onlyRegions = false,
): Promise<{ result: RenderResult; effects: Effect[] }> {
  if (typeof text !== 'string')
    throw new TypeError('render takes a string. Decode bytes first, or use stream().')
  const output = new Output()
  const instances: PageInstance[] = []
  const unfollow = page.follow(ignore)
  try {
    const regions = onlyRegions ? regionsOf(page, text) : undefined
    const source = regions?.edited.source ?? scan(text, page.scanningInput)
    renderSource(
      page,
      source,
      new Locator(text, page.charset?.decode),
      {
        add(part, instance) {
          output.add(part)
          if (instance && (instance.effects || typeof part !== 'string')) instances.push(instance)
        },
      },
      '',
      regions,
    )
    page.afterPage?.flush(true)
    const html = await output.join()
    if (page.stopped) throw page.stopped.reason
    regions?.check(html)
    const effects = instances.flatMap((instance) => instance.sortedEffects())
    const exported = effects.flatMap((effect) => effect.exported ?? [])
    return { result: { ...(regions ? { html } : withHead(html, effects)), exported }, effects }
  } finally {
    unfollow()
  }
}

const regionsOf = (page: Page, text: string): Regions =>
  new Regions(
    text,
    page.scanningInput,
    (part) => page.decode(part),
    (offset, problem) => page.warn?.(offset, problem, { isFailure: true }),
  )

function withHead(html: string, effects: Effect[]): { html: string; head?: string } {
  const head = new HeadElements()
  for (const effect of effects) if (effect.head) head.add(effect.head)
  if (head.toString() === '') return { html }
  return findHead(html).written ? { html: head.placeIn(html) } : { html, head: head.toString() }
}
