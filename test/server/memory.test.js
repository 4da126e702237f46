import { spawn } from 'node:child_process'
import { expect, onTestFinished, test } from 'vitest'
import { COMPONENTS, SHAPES } from '../support/large-pages.js'
import { CLI, project } from '../support/project.js'
import { ask, listen, originOf } from '../support/servers.js'

const HTML = { 'content-type': 'text/html; charset=utf-8' }

test('with a heap of 256 MB, pages within the limits are rendered, and one past them fails alone', async () => {
  const own = project(
    Object.fromEntries(Object.entries(COMPONENTS).map(([name, text]) => [`components/${name}`, text])),
  )
  await own.cli('bundle')
  let body
  const upstream = await listen((_, response) => response.writeHead(200, HTML).end(`${body}<hr>`))
  const args = [CLI, 'proxy', upstream, '--bundle', 'dist', '--json', '--port', '0']
  const child = spawn(process.execPath, ['--max-old-space-size=256', ...args], { cwd: own.dir })
  onTestFinished(() => child.kill('SIGKILL'))
  const origin = await originOf(child)
  const outcomeOf = (text) => {
    body = text
    return ask(origin, '/').then(
      ({ status, text }) => (status !== 502 && text.endsWith('<hr>') ? 'whole' : 'refused'),
      () => 'refused',
    )
  }
  for (const [name, [count, pageOf]] of Object.entries(SHAPES)) {
    expect([name, await outcomeOf(pageOf(count))]).toEqual([name, 'whole'])
    if (/layout/.test(name)) expect([name, await outcomeOf(pageOf(count * 5))]).toEqual([name, 'refused'])
  }
  expect(await outcomeOf('<x-a>'.repeat(250_000))).toBe('refused')
  expect(await outcomeOf('<x-a/>')).toBe('whole')
}, 120_000)
