// The search field. The worker and the index are fetched with the first query.
{
  const box = document.currentScript.parentNode
  const [field, , results] = box.children
  const [status, list] = results.children
  const { root, home } = box.dataset
  const make = (name, ...children) => {
    const node = document.createElement(name)
    node.append(...children)
    return node
  }
  let worker
  let answered
  let opensFirst = false

  function show({ query, found }) {
    if (query !== field.value) return
    answered = found && query
    status.textContent = found
      ? `${found.length || 'No'} result${found.length === 1 ? '' : 's'}`
      : 'Search could not load.'
    list.replaceChildren()
    for (const { url, title, before, match, after } of found ?? []) {
      const link = make('a', make('b', title), make('span', before, make('mark', match), after))
      link.href = root + url
      list.append(link)
    }
    if (opensFirst) list.firstChild?.click()
  }

  function ask() {
    results.hidden = !field.value.trim()
    if (results.hidden || answered === field.value) return
    worker ??= Object.assign(new Worker(box.dataset.worker, { type: 'module' }), {
      onmessage: ({ data }) => show(data),
      onerror: () => show({ query: field.value }),
    })
    worker.postMessage({ query: field.value, home: new URL(root + home, location).href })
  }

  for (const type of ['input', 'focus'])
    field.addEventListener(type, () => {
      opensFirst = false
      ask()
    })
  if (field === document.activeElement) ask()
  box.addEventListener('keydown', (event) => {
    const stops = [field, ...list.children]
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
    if (step) {
      event.preventDefault()
      stops[stops.indexOf(event.target) + step]?.focus()
    } else if (event.key === 'Escape') {
      field.focus()
      results.hidden = true
    } else if (event.key === 'Enter' && event.target === field && !event.isComposing) {
      opensFirst = true
      if (answered === field.value) list.firstChild?.click()
    }
  })
  addEventListener('keydown', (event) => {
    const isTyping = event.composedPath()[0].matches(':read-write, select')
    if (!(event.ctrlKey || event.metaKey ? event.key === 'k' : event.key === '/' && !isTyping)) return
    event.preventDefault()
    field.focus()
  })
  for (const type of ['click', 'focusin'])
    addEventListener(type, ({ target }) => {
      if (!box.contains(target) || (type === 'click' && list.contains(target))) results.hidden = true
    })
}
