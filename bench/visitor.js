// What a visitor on a slow network waits for, with the same components in Astro and in competent. It needs openssl.
import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { contentType } from '../build/shared/content-type.js'
import { launchChromium } from '../test/support/chromium.js'
import { env, here, NODE, root, write } from './beside-astro.js'
import { median, table } from './measure.js'
import { COUNTER } from './pages.js'
import { serveSlowly, visit } from './visiting.js'

const RUNS = 3
const range = (count) => Array.from({ length: count }, (_, n) => n)
const css = (name, count) =>
  range(count)
    .map(
      (n) =>
        `.${name} .part${n} { margin: ${n}px ${(n * 7) % 13}px; color: #${((n + 3) * 2654435).toString(16).slice(0, 6)} }`,
    )
    .join('\n')
const stateful = (name, view) =>
  `import { useState } from 'preact/hooks'\nimport './${name}.css'
  export default function ${name}({ children }) { const [on, set] = useState(false); return ${view} }`

const SOURCES = {
  'Counter.jsx': COUNTER,
  'Layout.jsx': `import './Layout.css'\nexport default ({ children }) => <div class="Layout"><nav>Home</nav><main>{children}</main></div>`,
  'Tabs.jsx': stateful(
    'Tabs',
    '<div class="Tabs"><button onClick={() => set(!on)}>{on ? "npm" : "pnpm"}</button>{children}</div>',
  ),
  'Theme.jsx': stateful(
    'Theme',
    '<button class="Theme" onClick={() => set(!on)}>{on ? "Dark" : "Light"}</button>',
  ),
  'Copy.jsx': stateful(
    'Copy',
    '<button class="Copy" onClick={() => set(true)}>{on ? "Copied" : "Copy"}</button>',
  ),
  'Layout.css': css('Layout', 100),
}
for (const name of ['Tabs', 'Theme', 'Copy', ...range(20).map((n) => `Box${n}`)]) {
  SOURCES[`${name}.css`] = css(name, 15)
  SOURCES[`${name}.jsx`] ??= `import './${name}.css'\nexport default () => <p class="${name}">${name}</p>`
}

const boxes = (count) =>
  range(count)
    .map((n) => `<Box${n} />`)
    .join('')
const section = (n) =>
  `<h2>Part ${n}</h2><p>${'Words to read. '.repeat(40)}</p><pre>npm test</pre><Copy client:interaction />`
/** Astro has no trigger for interaction, so there its islands take `client:visible`. */
const PAGES = {
  'First paint, 1 stylesheet': boxes(1),
  'First paint, 5 stylesheets': boxes(5),
  'First paint, 20 stylesheets': boxes(20),
  'First paint, documentation': `<Layout><Theme client:load /><Tabs client:visible><p>Install it.</p></Tabs>${range(8).map(section).join('')}</Layout>`,
  ...Object.fromEntries(
    ['load', 'visible', 'interaction'].map((on) => [
      `A click is answered, ${on}`,
      `<h1>Count</h1><Counter client:${on} />`,
    ]),
  ),
}

for (const [name, source] of Object.entries(SOURCES))
  for (const folder of ['competent/components', 'Astro/src']) write(`${folder}/${name}`, source)
for (const [at, body] of Object.values(PAGES).entries()) {
  const page = `<!doctype html><html lang="en"><head><meta charset="utf-8"><link rel="icon" href="data:,"><title>t</title></head><body>${body}</body></html>`
  const imports = [...new Set(body.match(/(?<=<)[A-Z]\w+/g))].map(
    (name) => `import ${name} from '../${name}.jsx'\n`,
  )
  write(`competent/site/${at}/index.html`, page)
  write(
    `Astro/src/pages/${at}.astro`,
    `---\n${imports.join('')}---\n${page.replaceAll('client:interaction', 'client:visible')}`,
  )
}
write(
  'Astro/astro.config.mjs',
  "import preact from '@astrojs/preact'\nexport default { integrations: [preact()] }",
)
for (const name of ['competent', 'Astro'])
  write(`${name}/package.json`, readFileSync(here('astro/package.json')))

const run = (folder, command, ...args) =>
  execFileSync(command, args, { cwd: join(root, folder), env, stdio: ['ignore', 'ignore', 'pipe'] })
const OUTPUTS = { competent: 'competent/dist', inlineStyles: 'competent/inline', Astro: 'Astro/dist' }

const serve = (folder, protocol) =>
  serveSlowly(({ url }, response) => {
    const path = join(root, folder, url.replace(/\/$/, '/index.html'))
    response.writeHead(existsSync(path) ? 200 : 404, {
      'content-type': contentType(path),
      'content-encoding': 'gzip',
    })
    response.end(gzipSync(existsSync(path) ? readFileSync(path) : ''))
  }, protocol)

const browser = await launchChromium()
try {
  run('competent', NODE, here('../dist/cli/main.js'), 'build')
  run('competent', NODE, here('../dist/cli/main.js'), 'build', '--inline-styles', '--out', 'inline')
  run('Astro', NODE, here('astro/node_modules/astro/bin/astro.mjs'), 'build')
  for (const protocol of ['HTTP/1.1', 'HTTP/2']) {
    const origins = await Promise.all(Object.values(OUTPUTS).map((folder) => serve(folder, protocol)))
    const rows = []
    for (const [at, What] of Object.keys(PAGES).entries()) {
      const times = origins.map(() => [])
      for (let round = 0; round < RUNS; round++)
        for (const [index, origin] of origins.entries())
          times[index].push(await visit(browser, `${origin}/${at}/`, What.includes('click')))
      rows.push({
        What,
        ...Object.fromEntries(Object.keys(OUTPUTS).map((name, index) => [name, median(times[index])])),
      })
    }
    table(`Milliseconds from the start of a first visit, over ${protocol} with TLS`, rows)
  }
} finally {
  await browser.close()
  rmSync(root, { recursive: true, maxRetries: 5 })
}
process.exit()
