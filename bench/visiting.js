// A first visit over a slow network, with TLS. It needs openssl.
import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import http2 from 'node:http2'
import https from 'node:https'
import { relayTo } from './relay.js'

const REQUEST = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout - -out -'
const pem = execFileSync('openssl', REQUEST.split(' '), { stdio: ['ignore', 'pipe', 'ignore'] })

/** Returns the origin at which a visitor reaches this listener. */
export async function serveSlowly(listener, protocol) {
  const server = (protocol === 'HTTP/2' ? http2.createSecureServer : https.createServer)(
    { key: pem, cert: pem },
    listener,
  )
  await once(server.listen(0, '127.0.0.1').unref(), 'listening')
  return `https://127.0.0.1:${await relayTo(server.address().port)}`
}

/** Runs in the page. From the first paint on, the visitor clicks the counter every 20 ms, until it counts. */
function watch(clicks) {
  window.waited = new Promise((resolve) => {
    new PerformanceObserver((list) => {
      const [paint] = list.getEntriesByName('first-contentful-paint')
      if (!paint) return
      if (!clicks) return resolve(paint.startTime)
      const button = document.querySelector('button')
      new MutationObserver(() => button.textContent !== 'Clicks 0' && resolve(performance.now())).observe(
        button,
        { subtree: true, characterData: true },
      )
      setInterval(() => button.click(), 20)
    }).observe({ type: 'paint', buffered: true })
  })
}

export async function visit(browser, url, clicks) {
  const context = await browser.newContext({ ignoreHTTPSErrors: true })
  const tab = await context.newPage()
  await tab.addInitScript(watch, clicks)
  await tab.goto(url, { waitUntil: 'commit' })
  const time = await tab.evaluate('waited')
  await context.close()
  return time
}
