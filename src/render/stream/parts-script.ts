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
    const scripts = [...content.querySelectorAll('script')].filter(isClassic).map((script) => [script, new Text()])
    for (const [script, place] of scripts) script.replaceWith(place)
    range.insertNode(content)
    template.remove()
    run(scripts)
  }
  const isClassic = (script) => /^$|script$/i.test(script.type ?? '') && !script.noModule
  // A script that is inserted does not wait for the one before it, as one that is parsed does.
  async function run(scripts) {
    for (const [script, place] of scripts) {
      place.replaceWith(script)
      if (script.src && script.isConnected && !script.hasAttribute('async'))
        await new Promise((done) => ['load', 'error'].forEach((type) => script.addEventListener(type, done)))
    }
  }
  function patchAll() {
    // A template is whole once something follows it.
    for (const template of document.querySelectorAll('template[for^="competent-"], template[data-for^="competent-"]'))
      if (template.nextSibling) patch(template)
  }
  new MutationObserver(patchAll).observe(document, { childList: true, subtree: true })
  patchAll()
  // WebKit holds an async script back to the page's end, if it was ready before any content.
  for (const { src } of document.querySelectorAll('script[type=module][async]:is([src*="/loader-"], [src*="competent:"])')) import(src).catch(() => {})
})()
`
