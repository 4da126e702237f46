/** What a dev server adds to each page: it reloads or swaps styles after a change, and shows what failed. */
import { type Answer, type PageState, type Question, STATE, STYLE } from '../../src/shared/hot-messages.js'

interface Channel {
  on(event: string, listener: (data: never) => void): void
  send(event: string, data: unknown): void
}

const channel = (import.meta as unknown as { hot: Channel }).hot
/** A page with deferred parts has a state before them, and its last one after them. */
const readState = (): PageState =>
  JSON.parse([...document.querySelectorAll(`script[${STATE}]`)].at(-1)?.getAttribute(STATE) as string)
let state = readState()
/** What has failed in this tab since the last change. */
let thrown: string[] = []
const ErrorOverlay = customElements.get('vite-error-overlay') as new (error: object) => Element
const hydrated = new Set<string>()

function showFailures(failures: string[]): void {
  for (const overlay of document.querySelectorAll('vite-error-overlay')) overlay.remove()
  if (failures.length > 0)
    document.documentElement.append(new ErrorOverlay({ message: failures.join('\n\n'), stack: '' }))
}

/** The old links are removed once the new ones have loaded, so that nothing flickers. */
async function swapStyles(urls: string[]): Promise<void> {
  const old = [...document.querySelectorAll(`link[${STYLE}]`)]
  if (old.map((link) => link.getAttribute('href')).join() === urls.join()) return
  const links = urls.map((href) => Object.assign(document.createElement('link'), { rel: 'stylesheet', href }))
  for (const link of links) link.setAttribute(STYLE, '')
  if (old.length > 0) old[old.length - 1].after(...links)
  else document.head.append(...links)
  await Promise.all(
    links.map((link) => new Promise((done) => Object.assign(link, { onload: done, onerror: done }))),
  )
  for (const link of old) link.remove()
}

/** Fetches the page's own stylesheets again, with those that they import. */
function refreshPageStyles(): void {
  for (const link of document.querySelectorAll<HTMLLinkElement>(`link[rel~=stylesheet]:not([${STYLE}])`)) {
    const url = new URL(link.href, location.href)
    if (url.origin !== location.origin) continue
    url.searchParams.set('competent', `${state.version}`)
    link.href = url.href
  }
  for (const style of document.querySelectorAll('style'))
    if (style.textContent.includes('@import')) style.append(' ')
}

const RELOADED = 'competent:reloaded'
/** By this many milliseconds after `load`, a generator's live-reload script has connected. */
const CONNECTED = 500

/**
 * Reloads if the page has changed again. A generator such as Hugo may announce an edit while we reload, and no tab
 * hears it.
 */
async function catchUp(digest: string): Promise<void> {
  const response = await fetch(location.href, { cache: 'no-store', headers: { accept: 'text/html' } })
  if (!(await response.text()).includes(digest)) location.reload()
}

if (state.digest && sessionStorage.getItem(RELOADED) !== null) {
  sessionStorage.removeItem(RELOADED)
  addEventListener('load', () => setTimeout(catchUp, CONNECTED, state.digest))
}

const ask = (): void =>
  channel.send('competent:question', { ...state, hydrated: [...hydrated] } satisfies Question)

channel.on('competent:changed', () => {
  thrown = []
  ask()
})
channel.on('competent:answer', ({ version, reload, styles, pageStyles, failures }: Answer) => {
  if (reload && state.digest) sessionStorage.setItem(RELOADED, '')
  if (reload) return location.reload()
  if (version <= state.version) return
  state.version = version
  if (styles) swapStyles(styles)
  if (pageStyles) refreshPageStyles()
  showFailures(failures ?? thrown)
})
channel.on('competent:failure', (message: string) => {
  thrown = [message]
  showFailures(thrown)
})

/** The server maps the stack to the sources. */
const report = (error: unknown, key?: string): void =>
  channel.send('competent:failure', `${key ? `<${key}> failed: ` : ''}${error}\n${stackOf(error)}`)
const stackOf = (error: unknown): string =>
  ((error as Error | undefined)?.stack ?? '')
    .split('\n')
    .filter((line) => /:\d+:\d+\)?$/.test(line))
    .join('\n')
/** The page's own scripts are not ours to report. */
const isOurs = (error: unknown): boolean =>
  stackOf(error).includes(import.meta.url.replace(/@(?:id|fs)\/.*/, ''))

addEventListener('competent:mount', (event) => hydrated.add((event as CustomEvent).detail.key))
addEventListener('competent:error', (event) => {
  const { key, error } = (event as CustomEvent).detail
  hydrated.delete(key)
  report(error, key)
})
addEventListener('error', ({ error }) => isOurs(error) && report(error))
addEventListener('unhandledrejection', ({ reason }) => isOurs(reason) && report(reason))

// The overlay's footer names a setting of vite.config.js, which the command does not read.
new MutationObserver((records) => {
  for (const node of records.flatMap(({ addedNodes }) => [...addedNodes]))
    if (node instanceof ErrorOverlay)
      node.shadowRoot
        ?.querySelector('.tip')
        ?.replaceChildren('Fix the code, press Esc or click outside to dismiss this.')
}).observe(document, { childList: true, subtree: true })

function start(): void {
  state = readState()
  if (state.failures.length > 0) showFailures(state.failures)
  // A file may have changed while this page was loading.
  ask()
}

if (document.readyState === 'loading') addEventListener('DOMContentLoaded', start)
else start()
