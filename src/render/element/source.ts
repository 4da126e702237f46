import type { Locator } from '../../scan/lines.js'
import { after, attempt } from '../../shared/maybe.js'
import { renderPassages } from '../markdown/passages.js'
import type { Page } from '../page.js'
import type { Regions } from '../regions/regions.js'
import { collectedTags } from '../slots/collect.js'
import { OWN_TEXT } from '../tokens.js'
import { renderRange } from './element.js'
import { recover } from './failure.js'
import type { ScannedText, Sink } from './page-instance.js'
import { repairParagraphs } from './paragraphs.js'

/** Renders a part of the page itself. After that, the caller has to flush `page.afterPage`. */
export function renderSource(
  page: Page,
  written: ScannedText['source'],
  locator: Locator,
  sink: Sink,
  following = '',
  regions?: Regions,
): void {
  const { registry, options, afterPage } = page
  const repaired =
    page.repairsParagraphs && !regions
      ? repairParagraphs(written, registry.keys, collectedTags(registry), following)
      : undefined
  const { source = written, original = (offset: number) => offset } = regions?.edited ?? repaired ?? {}
  const scope = { parent: undefined, context: {}, inIsland: false, seeds: options.idPrefix, prefix: '' }
  if (page.warn) page.hasDoctype ||= /<!doctype/i.test(source.text.slice(0, source.elements[0]?.start))
  page.read(written.text)
  const text = { page, source, origin: { locator, original } }
  const passing: Sink = afterPage
    ? { add: (part, instance) => afterPage.add(part, (filled) => sink.add(filled, instance)) }
    : sink
  if (regions)
    renderRange(text, { from: 0, to: source.text.length, index: 0 }, scope, framing(regions, passing))
  else if (options.format === 'markdown')
    renderPassages(text, locator, passing, (range, into) => renderRange(text, range, scope, into))
  else renderRange(text, { from: 0, to: source.text.length, index: 0 }, scope, passing)
}

/** Sets each top-level element's output between the comments of its region. */
const framing = (regions: Regions, sink: Sink): Sink => ({
  add(part, instance) {
    const frame = (html: string): string =>
      instance
        ? (attempt(
            () => regions.frame(instance.element, html),
            (error) => recover(instance, error),
          ) as string)
        : html
    const framed = after(part, (marked) => {
      const html = OWN_TEXT.removeFrom(marked)
      return (
        instance?.rendering.afterPage?.whenFilled(
          html,
          (all) => frame(OWN_TEXT.removeFrom(all)),
          `\n${html}\n`,
        ) ?? frame(html)
      )
    })
    sink.add(framed, instance)
  },
})
