// Times an edit from inside the page. Polling from outside would add its own delay, and take a core from the server.

/** Runs in each document that the tab loads, and logs when a text such as "Edit 3." first shows. */
function reportEdits() {
  const seen = new Set()
  new MutationObserver(() => {
    for (const text of document.body?.textContent.match(/(?:Clicks|Panel|Edit) \d+\./g) ?? []) {
      if (!seen.has(text)) console.log(text + Date.now())
      seen.add(text)
    }
  }).observe(document, { subtree: true, childList: true, characterData: true })
}

export async function openTimedTab(browser) {
  const tab = await browser.newPage()
  await tab.addInitScript(reportEdits)
  return tab
}

/** Milliseconds from `save` until the document has `text`. */
export async function timeEdit(tab, text, save) {
  const report = tab.waitForEvent('console', (message) => message.text().startsWith(text))
  const start = Date.now()
  save()
  return Number((await report).text().slice(text.length)) - start
}
