/** The search field. The worker and the index are fetched with the first query. */
import type { Result } from './search-worker.js'
import { all, stored, target } from './shared.js'

const [box] = all('.search')
const [field, , results] = box.children as unknown as [HTMLInputElement, HTMLElement, HTMLElement]
const [status, list] = results.children
const root = box.dataset.root as string
let worker: Worker | undefined
let answered: string | undefined
let opensFirst = false

function make(name: string, ...children: (Node | string)[]): HTMLElement {
  const node = document.createElement(name)
  node.append(...children)
  return node
}

const openFirst = (): void => (list.firstChild as HTMLElement | null)?.click()

function show({ query, found }: { query: string; found?: Result[] }): void {
  if (query !== field.value) return
  answered = found && query
  status.textContent = found
    ? `${found.length || 'No'} result${found.length === 1 ? '' : 's'}`
    : 'Search could not load.'
  list.replaceChildren()
  for (const { url, title, before, match, after } of found ?? []) {
    const link = make('a', make('b', title), make('span', before, make('mark', match), after))
    list.append(
      Object.assign(link, {
        href: root + url,
        onclick: () => void stored(() => sessionStorage, 'found', match),
      }),
    )
  }
  if (opensFirst) openFirst()
}

function ask(): void {
  results.hidden = !field.value.trim()
  if (results.hidden || answered === field.value) return
  worker ??= Object.assign(new Worker(box.dataset.worker as string, { type: 'module' }), {
    onmessage: ({ data }: MessageEvent) => show(data),
    onerror: () => show({ query: field.value }),
  })
  worker.postMessage({ query: field.value, url: new URL(`${root}_search.json`, location.href).href })
}

/** After a result was opened, this shows and marks its text, which may lie far down its section or in a closed `details`. */
function markFound(): void {
  const match = stored(() => sessionStorage, 'found')
  if (!match) return
  stored(() => sessionStorage, 'found', '')
  const [main] = all('main')
  const walker = document.createTreeWalker(main, NodeFilter.SHOW_TEXT)
  walker.currentNode = target() ?? main
  let node: Text | null
  do node = walker.nextNode() as Text | null
  while (node && !(node.data.includes(match) && !node.parentElement?.closest('[hidden], button')))
  if (!node) return
  const found = node.splitText(node.data.indexOf(match))
  const mark = make('mark', match)
  found.before(mark)
  found.deleteData(0, match.length)
  for (
    let folded = mark.closest('details');
    folded;
    folded = folded.parentElement?.closest('details') ?? null
  )
    folded.open = true
  if (mark.getBoundingClientRect().bottom > innerHeight) mark.scrollIntoView()
}

// The browser first goes to the fragment, and a tab opens.
const markSoon = (): unknown => setTimeout(markFound, 50)
for (const type of ['load', 'popstate']) addEventListener(type, markSoon)

for (const type of ['input', 'focus'])
  field.addEventListener(type, () => {
    opensFirst = false
    ask()
  })
if (field === document.activeElement) ask()
box.addEventListener('keydown', (event) => {
  const stops = [field, ...list.children] as HTMLElement[]
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
  if (step) {
    event.preventDefault()
    stops[stops.indexOf(event.target as HTMLElement) + step]?.focus()
  } else if (event.key === 'Escape') {
    field.focus()
    results.hidden = true
  } else if (event.key === 'Enter' && event.target === field && !event.isComposing) {
    opensFirst = true
    if (answered === field.value) openFirst()
  }
})
addEventListener('keydown', (event) => {
  const isTyping = (event.composedPath()[0] as Element).matches(':read-write, select')
  if (!(event.ctrlKey || event.metaKey ? event.key === 'k' : event.key === '/' && !isTyping)) return
  event.preventDefault()
  field.focus()
  field.select()
})
for (const type of ['click', 'focusin'])
  addEventListener(type, (event) => {
    const node = event.target as Node
    if (!box.contains(node) || (type === 'click' && list.contains(node))) results.hidden = true
  })
