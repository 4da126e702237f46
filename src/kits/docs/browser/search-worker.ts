/** Indexes the text of all pages, and answers queries. */
import MiniSearch from 'minisearch'
import type { Section } from '../outline.js'

type Listed = Omit<Section, 'id'> & { url: string; title: string }

export interface Result {
  url: string
  title: string
  before: string
  match: string
  after: string
}

const segmenter = new Intl.Segmenter(undefined, { granularity: 'word' })
const wordsOf = (text: string): string[] =>
  [...segmenter.segment(text)].flatMap(({ segment }) => segment.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [])

/** `toBeCalledWith` is also found as `calledWith`. */
const withEndings = (word: string): string[] =>
  [word, ...Array.from(word.matchAll(/(?<=\p{Ll})\p{Lu}/gu), ({ index }) => word.slice(index))].map((each) =>
    each.toLowerCase(),
  )

async function load(url: string): Promise<{ sections: Listed[]; index: MiniSearch }> {
  const sections: Listed[] = await (await fetch(url, { cache: 'no-cache' })).json()
  const index = new MiniSearch({
    fields: ['heading', 'text', 'title'],
    tokenize: wordsOf,
    processTerm: withEndings,
  })
  // Only a page's first section is found by the page's title, and no tab by the heading above it.
  const isFirst = (at: number): boolean =>
    sections[at - 1]?.url.split('#')[0] !== sections[at].url.split('#')[0]
  index.addAll(
    sections.map(({ title, heading, text, isTab }, id) => ({
      id,
      text,
      title: isFirst(id) ? title : '',
      heading: isTab ? '' : heading,
    })),
  )
  return { sections, index }
}

function resultOf({ url, title, heading, text }: Listed, terms: string[]): Result {
  const lower = text.toLowerCase()
  const term = terms.find((each) => lower.includes(each)) ?? ''
  const start = lower.indexOf(term)
  const end = start + term.length
  return {
    url,
    title: heading && heading !== title ? `${title} › ${heading}` : title,
    before: text.slice(Math.max(0, start - 40), start).replace(/^\S*(?=.{30})/, '…'),
    match: text.slice(start, end),
    after: text.slice(end, end + 90).replace(/(?<=.{60}) \S*$/, '…'),
  }
}

/** Takes the first way that finds anything: words, the query as a part of the text, and words with one typo. */
function search(query: string, { sections, index }: Awaited<ReturnType<typeof load>>): Result[] {
  const whole = query.trim().toLowerCase()
  const byWords = (edits: number): Result[] =>
    index
      .search(query, {
        // One letter would match nearly everything as a prefix.
        prefix: (term) => term.length > 1,
        fuzzy: (term) => (term.length > 2 + edits ? edits : 0),
        processTerm: (term) => term.toLowerCase(),
        combineWith: 'AND',
        boost: { title: 4, heading: 3 },
      })
      .map(({ id, terms }) => resultOf(sections[id], [whole, ...terms]))
  const byText = (): Result[] =>
    sections
      .filter(({ heading, text }) => `${heading} ${text}`.toLowerCase().includes(whole))
      .map((each) => resultOf(each, [whole]))
  // Tries looser searches in turn. The last allows two edits, since swapping two letters counts as two.
  for (const way of [() => byWords(0), byText, () => byWords(1), () => byWords(2)]) {
    const found = way()
    if (found.length > 0) return found
  }
  return []
}

let loading: ReturnType<typeof load> | undefined
let latest: string
addEventListener(
  'message',
  async ({ data: { query, url } }: MessageEvent<{ query: string; url: string }>) => {
    latest = query
    try {
      loading ??= load(url)
      const loaded = await loading
      if (query === latest) postMessage({ query, found: search(query, loaded) })
    } catch {
      loading = undefined
      postMessage({ query })
    }
  },
)
