import { useRef, useState } from 'preact/hooks'

/** The part of Pagefind's result that is used. */
interface Found {
  url: string
  excerpt: string
  meta: { title: string }
  locations: number[]
  anchors: { id: string; location: number }[]
}

/** Leads to the heading or the tab in which the first match stands. */
function linkTo({ url, locations, anchors }: Found): string {
  const anchor = anchors.findLast(({ location }) => location <= locations[0])
  return anchor ? `${url}#${anchor.id}` : url
}

/** Gives `null` if a later search has taken this one's place. */
async function search(root: string, query: string): Promise<Found[] | null> {
  const pagefind = await import(/* @vite-ignore */ `${root}pagefind/pagefind.js`)
  const answer = await pagefind.debouncedSearch(query, {}, 150)
  return answer && Promise.all(answer.results.slice(0, 8).map((result: { data(): Found }) => result.data()))
}

export default function Search({ root }: { root: string }) {
  const [answer, setAnswer] = useState<{ found: Found[]; status: string }>()
  const field = useRef<HTMLInputElement>(null)

  async function ask(query: string) {
    if (!query.trim()) return setAnswer(undefined)
    const found = await search(root, query).catch(() => undefined)
    if (found === null || query !== field.current?.value) return
    const status = found
      ? `${found.length || 'No'} result${found.length === 1 ? '' : 's'}`
      : 'Search could not load.'
    setAnswer({ found: found ?? [], status })
  }

  function onKeyDown(event: KeyboardEvent) {
    const stops = [...(event.currentTarget as Element).querySelectorAll<HTMLElement>('input, a')]
    const at = stops.indexOf(event.target as HTMLElement)
    if (event.key === 'Enter' && at === 0) stops[1]?.click()
    if (event.key === 'Escape') {
      setAnswer(undefined)
      field.current?.focus()
    }
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
    if (!step) return
    event.preventDefault()
    stops[at + step]?.focus()
  }

  return (
    <search class="search" onKeyDown={onKeyDown}>
      <input
        ref={field}
        type="search"
        placeholder="Search"
        aria-label="Search"
        onInput={({ currentTarget }) => ask(currentTarget.value)}
      />
      <div class="results" hidden={!answer}>
        <p role="status">{answer?.status}</p>
        {answer?.found.map((each) => (
          <a key={each.url} href={linkTo(each)} onClick={() => setAnswer(undefined)}>
            <b>{each.meta.title}</b>
            {/* Pagefind escapes the text, and adds `mark` elements. */}
            <span dangerouslySetInnerHTML={{ __html: each.excerpt }} />
          </a>
        ))}
      </div>
    </search>
  )
}
