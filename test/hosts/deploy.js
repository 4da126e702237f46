// Follows the guide "Deploy a server": nginx with TLS and a cache, before the proxy, before Django.
// It needs Debian's nginx, python3-django, php-cli and wordpress.
import assert from 'node:assert/strict'
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { get } from 'node:https'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { text } from 'node:stream/consumers'
import { setTimeout } from 'node:timers/promises'
import { launchChromium } from '../support/chromium.js'
import { readGuide } from '../support/docs.js'
import { freePort } from '../support/ports.js'
import { checkNginx } from './nginx.js'

const { PYTHON_PATH = '/usr/bin/python3', WORDPRESS_PATH = '/usr/share/wordpress' } = process.env
const CLI = resolve('dist/cli/main.js')
const cwd = mkdtempSync(join(tmpdir(), 'competent-deploy-'))
// nginx's workers are another user's.
chmodSync(cwd, 0o755)
const children = []
process.on('exit', () => {
  for (const child of children) child.kill()
  rmSync(cwd, { recursive: true, force: true })
})

function write(files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true })
    writeFileSync(join(cwd, name), content)
  }
}
const run = (command, ...args) => `${execFileSync(command, args, { cwd, stdio: 'pipe' })}`
const start = (command, ...args) =>
  children[children.push(spawn(command, args, { cwd, stdio: ['ignore', 'pipe', 'ignore'] })) - 1]

const [secure, django, ...ports] = [await freePort(), await freePort(), await freePort(), await freePort()]
const origin = `https://127.0.0.1:${secure}`
async function ask(path) {
  const [response] = await once(get(origin + path, { rejectUnauthorized: false }), 'response')
  return { status: response.statusCode, body: await text(response) }
}
async function startProxy(port) {
  const child = start(
    process.execPath,
    CLI,
    'proxy',
    `http://127.0.0.1:${django}`,
    '--bundle',
    'build',
    '--port',
    port,
  )
  await once(child.stdout, 'data')
  return child
}

const { files, commands } = readGuide('deploy', 'Bundle')
const bundle = () => run(process.execPath, CLI, ...commands[0].split(' ').slice(2))
write({
  ...files,
  'site.conf': files['site.conf']
    .replace(/\/var\/cache\/nginx|\/etc\/ssl|\/run/g, (path) =>
      path.includes('cache') ? join(cwd, 'cache') : cwd,
    )
    .replace('listen 443', `listen 127.0.0.1:${secure}`)
    .replace(/:300([01])/g, (_, index) => `:${ports[index]}`),
  'nginx.conf':
    'daemon off; pid nginx.pid; error_log nginx.log; events {} http { access_log off; include site.conf; }',
})
run(
  'openssl',
  ...'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout site.key -out site.crt'.split(' '),
)
bundle()
start('nginx', '-p', cwd, '-c', 'nginx.conf')
const first = await startProxy(ports[0])
await checkNginx(secure, django)
start(PYTHON_PATH, resolve('test/hosts/django_site.py'), django)
for (let tries = 0; (await ask('/').catch(() => ({}))).status !== 200; await setTimeout(200))
  assert.ok(++tries < 150, 'the site did not start')

const browser = await launchChromium()
const tab = await (await browser.newContext({ ignoreHTTPSErrors: true })).newPage()
const complaints = []
tab.on('console', (message) => message.location().url.endsWith('.ico') || complaints.push(message.text()))
await tab.goto(`${origin}/admin`)
await tab.fill('[name=username]', 'admin')
await tab.fill('[name=password]', 'for this test')
await tab.click('[type=submit]')
await tab.waitForURL(`${origin}/admin/`)
await tab.goto(origin)
assert.equal(await tab.textContent('h1'), 'admin')
await tab.click('button')
await tab.waitForSelector('text=Clicked 4 times')
assert.equal((await ask('/cached')).body, (await ask('/cached')).body)
console.log('The admin logs in, an island wakes under the nonce policy, and a public page is cached.')

// This tab has fetched no island yet, and nginx's cache is emptied, so the new proxy has to serve the old chunks.
const old = await (await browser.newContext({ ignoreHTTPSErrors: true })).newPage()
await old.goto(origin)
let isLoaded = true
const counts = { old: 0, new: 0 }
const load = Array.from({ length: 12 }, async (_, index) => {
  while (isLoaded) {
    const { status, body } = await ask(index % 2 ? '/slow' : '/')
    assert.ok(status === 200 && body.endsWith(' 3 times</button></html>'), `a response was cut: ${status}`)
    counts[body.includes('Pressed') ? 'new' : 'old']++
  }
})
write({ 'components/x-counter.tsx': files['components/x-counter.tsx'].replace('Clicked', 'Pressed') })
await once(start(process.execPath, CLI, ...commands[0].split(' ').slice(2)), 'exit')
await startProxy(ports[1])
await setTimeout(1000)
first.kill('SIGTERM')
assert.deepEqual(await once(first, 'exit'), [0, null])
await setTimeout(1000)
isLoaded = false
await Promise.all(load)
run('find', 'cache', '-type', 'f', '-delete')
await old.click('button')
await old.waitForSelector('text=Clicked 4 times')
await tab.reload()
await tab.click('button')
await tab.waitForSelector('text=Pressed 4 times')
assert.deepEqual(complaints, [])
console.log(
  `A redeploy under load cut none of ${counts.old} old and ${counts.new} new responses, and an open tab went on.`,
)
await browser.close()

write({
  'filter.php': `<?php
    define('ABSPATH', '${WORDPRESS_PATH}/');
    define('WPINC', 'wp-includes');
    foreach (['plugin', 'load', 'functions', 'formatting', 'kses'] as $name) require_once ABSPATH . WPINC . "/$name.php";
    $post = '<p class="a" island data-island="{}"><x-counter>b</x-counter></p>';
    echo wp_kses_post($post);`,
})
assert.equal(run('php', 'filter.php'), '<p class="a" data-island="{}">b</p>')
console.log("WordPress's filter drops the mark of an island, and our tags.")
process.exit()
