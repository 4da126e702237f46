// With WEBKIT_PATH set to a MiniBrowser, the browser tests run in that WebKit, over WebDriver.
import { spawn } from 'node:child_process'
import { setTimeout } from 'node:timers/promises'
import { freePort } from './ports.js'

const KEYS = { Tab: '\uE004', Enter: '\uE007', ArrowLeft: '\uE012', ArrowRight: '\uE014' }

function isExpression(code) {
  try {
    return Boolean(new Function(`return (${code})`))
  } catch {
    return false
  }
}

async function until(what, test) {
  const deadline = Date.now() + Number(process.env.PATIENCE ?? 15_000)
  for (let result; Date.now() < deadline; await setTimeout(20)) {
    result = await test().catch(() => undefined)
    if (result) return result
  }
  throw new Error(`WebKit timed out waiting for ${what}.`)
}

/** Returns a tab with the few calls of Playwright that the tests use, and a function that ends the browser. */
export async function launchWebKit(binary) {
  const port = await freePort()
  // In a process group of its own, so that the display and the browser end with it.
  // Test files start at once, so each takes a display by its own port.
  const driver = spawn(
    'xvfb-run',
    ['-a', `--server-num=${port}`, 'WebKitWebDriver', `--port=${port}`, '--host=127.0.0.1'],
    {
      detached: true,
      stdio: 'ignore',
    },
  )
  let session = ''
  async function send(path, body) {
    const init = body && { method: 'POST', body: JSON.stringify(body) }
    const { value } = await (await fetch(`http://127.0.0.1:${port}${session}${path}`, init)).json()
    if (value?.error && value.stacktrace !== undefined) throw new Error(`${value.error}: ${value.message}`)
    return value
  }
  await until('its driver', () => send('/status'))
  const options = { pageLoadStrategy: 'none', 'webkitgtk:browserOptions': { binary, args: ['--automation'] } }
  session = `/session/${(await send('/session', { capabilities: { alwaysMatch: options } })).sessionId}`

  async function evaluate(code, argument) {
    const call = typeof code === 'function' ? `(${code})(${JSON.stringify(argument)})` : code
    // No `eval`, which a page's policy may forbid.
    const script = `const done = arguments[0]
      ;(async () => { ${isExpression(call) ? `return (${call})` : call} })().then(
        (value) => done(JSON.stringify({ value })), (error) => done(JSON.stringify({ error: String(error) })))`
    const { value, error } = JSON.parse(await send('/execute/async', { script, args: [] }))
    if (error) throw new Error(error)
    return value
  }
  const act = (type, actions) => send('/actions', { actions: [{ id: type, type, actions }] })
  const press = (keys) =>
    act(
      'key',
      keys.flatMap((value) => ['keyDown', 'keyUp'].map((type) => ({ type, value }))),
    )
  const centreOf = (selector) => {
    const node = document.querySelector(selector)
    node.scrollIntoView({ block: 'nearest' })
    const [{ x, y, width, height }] = node.getClientRects()
    return { x: Math.round(x + width / 2), y: Math.round(y + height / 2) }
  }
  async function point(selector, ...steps) {
    const centre = await until(selector, () => evaluate(centreOf, selector))
    await act('pointer', [{ type: 'pointerMove', ...centre }, ...steps.map((type) => ({ type, button: 0 }))])
  }
  async function setViewportSize({ width, height }) {
    const [extraWidth, extraHeight] = await evaluate('[outerWidth - innerWidth, outerHeight - innerHeight]')
    await send('/window/rect', { width: width + extraWidth, height: height + extraHeight })
  }

  const tab = {
    evaluate,
    setViewportSize,
    async goto(url, { waitUntil = 'load' } = {}) {
      await send('/url', { url })
      const states = { commit: /./, domcontentloaded: /interactive|complete/, load: /complete/ }[waitUntil]
      const hasArrived = `location.href === '${new URL(url)}' && ${states}.test(document.readyState)`
      await until(url, () => evaluate(hasArrived))
    },
    click: (selector) => point(selector, 'pointerDown', 'pointerUp'),
    hover: (selector) => point(selector),
    async type(selector, text) {
      await until(selector, () => evaluate((each) => !document.querySelector(each).focus(), selector))
      await press([...text])
    },
    selectOption: (selector, value) =>
      evaluate(
        ([each, chosen]) => {
          const select = Object.assign(document.querySelector(each), { value: chosen })
          for (const type of ['input', 'change']) select.dispatchEvent(new Event(type, { bubbles: true }))
        },
        [selector, value],
      ),
    keyboard: { press: (key) => press([KEYS[key] ?? key]), type: (text) => press([...text]) },
    /** There is one tab, so this makes it like new. */
    async close() {
      await tab.goto('about:blank')
      await act('pointer', [{ type: 'pointerMove', x: 700, y: 500 }])
      if ((await evaluate('innerWidth')) !== 800) await setViewportSize({ width: 800, height: 600 })
    },
  }
  await tab.close()
  return { tab, close: () => process.kill(-driver.pid) }
}
