// A real browser, and a server on loopback for it.
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import { extname, join } from 'node:path'
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest'
import { launchChromium } from './chromium.js'
import { openInFirefox } from './firefox.js'
import { launchWebKit } from './webkit.js'

const TYPES = {
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
}

function openInWebKit(binary) {
  let browser
  beforeAll(async () => {
    browser = await launchWebKit(binary)
  })
  afterAll(() => browser?.close())
  return async () => {
    onTestFinished(browser.tab.close)
    return browser.tab
  }
}

/** One Chromium for all the files that a worker runs. It ends with the worker. */
let chromium

/** Readies a browser for this file's tests. Returns a function that opens a tab for one test. */
export function useBrowser() {
  if (process.env.FIREFOX_PATH) return openInFirefox(process.env.FIREFOX_PATH)
  if (process.env.WEBKIT_PATH) return openInWebKit(process.env.WEBKIT_PATH)
  // A context takes longer to make than most tests take. Each test has an origin of its own.
  let context
  beforeAll(async () => {
    chromium ??= launchChromium()
    context = await (await chromium).newContext({ viewport: { width: 800, height: 600 } })
    // The window stays open while it has a tab.
    await context.newPage()
  })
  afterAll(() => context?.close())
  return async () => {
    const page = await context.newPage()
    page.setDefaultTimeout(Number(process.env.PATIENCE ?? 15_000))
    onTestFinished(() => page.close())
    return page
  }
}

/** Serves until the test ends. `respond` gives a path's body, or nothing for a 404, or writes the response itself. */
export async function serve(respond) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, 'http://localhost')
    response.setHeader('content-type', TYPES[extname(pathname)] ?? 'text/html; charset=utf-8')
    const body = await respond(pathname, response)
    if (response.headersSent) return
    if (body === undefined && pathname !== '/favicon.ico') response.statusCode = 404
    response.end(body)
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  onTestFinished(() => {
    server.closeAllConnections()
    server.close()
  })
  return `http://127.0.0.1:${server.address().port}`
}

export const serveFolder = (folder, base = '/') =>
  serve((path) =>
    path.startsWith(base)
      ? readFile(join(folder, path.slice(base.length - 1).replace(/\/$/, '/index.html'))).catch(
          () => undefined,
        )
      : undefined,
  )

/** Waits until the browser has drawn twice and been idle, which gives observers and effects their turn. */
export const frames = (page) =>
  page.evaluate(async () => {
    await new Promise(requestAnimationFrame)
    await new Promise(requestAnimationFrame)
    await new Promise((resolve) => (window.requestIdleCallback ?? setTimeout)(resolve))
  })

export const textOf = (page, selector) =>
  page.evaluate((s) => document.querySelector(s)?.textContent, selector)

/** Opens a page, and gathers what it complains of: errors and warnings on the console, and requests that fail. */
export async function visit(tab, url) {
  const complaints = []
  tab.on(
    'console',
    (message) =>
      /error|warn/.test(message.type()) &&
      !message.location().url?.endsWith('.ico') &&
      complaints.push(message.text()),
  )
  tab.on('pageerror', (error) => complaints.push(error.message))
  await tab.goto(url)
  return complaints
}

/** Polls an element's text or style. The page may be reloading. */
export const shows = (tab, selector) => expect.poll(() => textOf(tab, selector).catch(() => 'reloading'))
export const styleOf = (tab, selector, name) =>
  expect.poll(() =>
    tab
      .evaluate(([s, property]) => getComputedStyle(document.querySelector(s))[property], [selector, name])
      .catch(() => 'reloading'),
  )

/**
 * WebKit paints no page that is still arriving until it has some text. It counts a text node only when it is first laid
 * out, which may be after a few characters, so this has several.
 */
export const FILLER = `${'text '.repeat(99)}<br>`.repeat(10)
