// Indexes the text of all pages, and answers queries.
import MiniSearch from 'minisearch'

/** Chinese and Japanese have no spaces, so each character counts as a word. */
const tokenize = (text) => text.match(/[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}]|[\p{L}\p{M}\p{N}]+/gu) ?? []

/** The first page names the index. */
async function load(home) {
  const html = await (await fetch(home, { cache: 'no-cache' })).text()
  const [, url] = /<meta name="search-index" content="([^"]+)"/.exec(html)
  const sections = await (await fetch(new URL(url, home))).json()
  const index = new MiniSearch({ fields: ['heading', 'text', 'title'], tokenize })
  // Only a page's first section is found by the page's title.
  const isFirst = (at) => sections[at - 1]?.url.split('#')[0] !== sections[at].url.split('#')[0]
  index.addAll(sections.map((section, id) => ({ ...section, id, title: isFirst(id) ? section.title : '' })))
  return { sections, index }
}

function resultOf({ url, title, heading, text }, [term]) {
  const at = text.toLowerCase().indexOf(term)
  const [start, end] = at < 0 ? [0, 0] : [at, at + term.length]
  return {
    url,
    title: heading && heading !== title ? `${title} › ${heading}` : title,
    before: text
      .slice(0, start)
      .slice(-40)
      .replace(/^\S*(?=.{30})/, '…'),
    match: text.slice(start, end),
    after: text.slice(end, end + 90).replace(/(?<=.{60}) \S*$/, '…'),
  }
}

let loading
let latest
addEventListener('message', async ({ data: { query, home } }) => {
  latest = query
  try {
    loading ??= load(home)
    const { sections, index } = await loading
    if (query !== latest) return
    // One letter would match nearly everything as a prefix.
    const options = { prefix: (term) => term.length > 1, combineWith: 'AND', boost: { title: 4, heading: 3 } }
    postMessage({
      query,
      found: index.search(query, options).map(({ id, terms }) => resultOf(sections[id], terms)),
    })
  } catch {
    loading = undefined
    postMessage({ query })
  }
})
