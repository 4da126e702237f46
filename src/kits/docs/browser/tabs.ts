/** Runs while the page is parsed, so that remembered tabs show from the first paint. */
import { all, stored, target } from './shared.js'

const TAB = '.tabs > div > [role=tab]'
/** The labels that the visitor has chosen, the latest first. Each set of tabs shows the first that it has. */
let labels: string[] = []
const tabsOf = (list: Element): HTMLElement[] => [...list.children] as HTMLElement[]

function show(): void {
  for (const tabs of all('.tabs > [role=tablist]').map(tabsOf)) {
    const chosen = labels.map((label) => tabs.find((tab) => tab.textContent === label)).find(Boolean)
    for (const tab of chosen ? tabs : []) {
      tab.ariaSelected = `${tab === chosen}`
      tab.tabIndex = tab === chosen ? 0 : -1
      document
        .getElementById(`${tab.getAttribute('aria-controls')}`)
        ?.toggleAttribute('hidden', tab !== chosen)
    }
  }
}

/** Takes up the stored choices, after adding `label` to them. */
function choose(label?: string): void {
  const chosen = label === undefined ? undefined : JSON.stringify([...new Set([label, ...labels])])
  labels = JSON.parse(stored(() => localStorage, 'tabs', chosen) ?? JSON.stringify(labels))
  show()
}

/** Opens the tabs around the fragment's element, once for each entry of the history. On the way back, a newer choice stands. */
function reveal(): void {
  const panelAround = (node: Element | null): Element | null | undefined =>
    node?.closest('.tabs > [role=tabpanel]')
  if (history.state?.isRevealed || !panelAround(target())) return
  for (let panel = panelAround(target()); panel; panel = panelAround(panel.parentElement))
    choose(`${panel.ariaLabel}`)
  target()?.scrollIntoView()
  history.replaceState({ ...history.state, isRevealed: true }, '')
}

function pick(tab: HTMLElement): void {
  const { top } = tab.getBoundingClientRect()
  choose(tab.textContent)
  tab.focus()
  // Tabs further up may have changed their height.
  scrollBy(0, tab.getBoundingClientRect().top - top)
  // A link to the same fragment is to open its tab again.
  if (target()?.closest('[hidden]')) history.replaceState(null, '', location.href.split('#')[0])
}

const parsing = new MutationObserver(show)
parsing.observe(document, { childList: true, subtree: true })
choose()
addEventListener('DOMContentLoaded', () => {
  parsing.disconnect()
  show()
  reveal()
})
addEventListener('pageshow', () => choose())
addEventListener('hashchange', reveal)
addEventListener(
  'click',
  (event) => (event.target as Element).matches(TAB) && pick(event.target as HTMLElement),
)
addEventListener('keydown', (event) => {
  const tab = event.target as HTMLElement
  if (!tab.matches(TAB) || event.altKey || event.metaKey || event.ctrlKey) return
  const tabs = tabsOf(tab.parentElement as Element)
  const at = tabs.indexOf(tab)
  const next = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key]
  if (next === undefined) return
  event.preventDefault()
  pick(tabs.at(next % tabs.length) as HTMLElement)
})
