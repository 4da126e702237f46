// Runs while the page is parsed, so that remembered tabs show from the first paint.
{
  /** The labels that the visitor has chosen, the latest first. Each set of tabs shows the first that it has. */
  let labels = []
  const tabsOf = (list) => [...list.children]
  const panelOf = (tab) => document.getElementById(tab.getAttribute('aria-controls'))

  function show() {
    for (const tabs of Array.from(document.querySelectorAll('.tabs > [role=tablist]'), tabsOf)) {
      const chosen = labels.map((label) => tabs.find((tab) => tab.textContent === label)).find(Boolean)
      for (const tab of chosen ? tabs : []) {
        tab.setAttribute('aria-selected', tab === chosen)
        tab.tabIndex = tab === chosen ? 0 : -1
        panelOf(tab)?.toggleAttribute('hidden', tab !== chosen)
      }
    }
  }

  // Storage may be blocked. A choice then holds for one page.
  function restore() {
    try {
      labels = JSON.parse(localStorage.tabs ?? '[]')
    } catch {}
    show()
  }

  function choose(label) {
    labels = [...new Set([label, ...labels])]
    try {
      localStorage.tabs = JSON.stringify(labels)
    } catch {}
    show()
  }

  function target() {
    try {
      return document.getElementById(decodeURIComponent(location.hash.slice(1)))
    } catch {}
  }

  function reveal() {
    const panelAround = (node) => node?.closest('.tabs > [role=tabpanel]')
    for (let panel = panelAround(target()); panel; panel = panelAround(panel.parentNode))
      choose(panel.getAttribute('aria-label'))
    if (panelAround(target())) target().scrollIntoView()
  }

  function pick(tab) {
    const { top } = tab.getBoundingClientRect()
    choose(tab.textContent)
    tab.focus()
    // Tabs further up may have changed their height.
    scrollBy(0, tab.getBoundingClientRect().top - top)
    // After a reload, the hash would undo this choice.
    if (target()?.closest('[hidden]')) history.replaceState(history.state, '', location.href.split('#')[0])
  }

  const parsing = new MutationObserver(show)
  parsing.observe(document, { childList: true, subtree: true })
  restore()
  addEventListener('DOMContentLoaded', () => {
    parsing.disconnect()
    show()
    reveal()
  })
  addEventListener('pageshow', restore)
  addEventListener('hashchange', reveal)
  addEventListener('click', ({ target: tab }) => tab.matches('.tabs > div > [role=tab]') && pick(tab))
  addEventListener('keydown', (event) => {
    if (!event.target.matches('.tabs > div > [role=tab]')) return
    const tabs = tabsOf(event.target.parentNode)
    const at = tabs.indexOf(event.target)
    const next = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key]
    if (next === undefined) return
    event.preventDefault()
    pick(tabs.at(next % tabs.length))
  })
}
