/**
 * Puts deferred parts in their places, where the browser's parser has not. It is text, since it is served as it is by a
 * bundle that has no files. A browser that knows no processing instructions reads the marks as comments.
 */
export const PARTS_SCRIPT = `(() => {
  const markOf = (node) => node.nodeType === 7 ? node.target + ' ' + node.data : node.nodeType === 8 ? node.data.slice(1) : ''
  function patch(template) {
    const walker = document.createTreeWalker(document, 64 | 128)
    const wanted = 'start name="' + (template.dataset.for ?? template.getAttribute('for')) + '"'
    let start
    do start = walker.nextNode()
    while (start && markOf(start) !== wanted)
    if (!start) return
    const range = document.createRange()
    range.selectNode(start)
    const { content } = template
    // SVG and MathML come inside a root that is not theirs.
    if (template.dataset.for) content.replaceChildren(...content.firstChild.childNodes)
    let end = start
    while (end.nextSibling && markOf(end).trim() !== 'end') end = end.nextSibling
    range.setEndAfter(end)
    range.deleteContents()
    range.insertNode(content)
    template.remove()
  }
  function patchAll() {
    // A template is whole once something follows it.
    for (const template of document.querySelectorAll('template[for^="competent-"], template[data-for^="competent-"]'))
      if (template.nextSibling) patch(template)
  }
  new MutationObserver(patchAll).observe(document, { childList: true, subtree: true })
  patchAll()
  // WebKit holds an async script back to the page's end, if it was ready before any content.
  for (const { src } of document.querySelectorAll('script[type=module][async][src*="/loader-"]')) import(src).catch(() => {})
})()
`
