// The projects that users have made from the guides and the starters of the last release.
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, inject, test } from 'vitest'
import { readGuide } from '../support/docs.js'
import { freePort } from '../support/ports.js'
import { project } from '../support/project.js'
import { COMPETENT, ELEVENTY, onBoth, VITE } from '../windows/systems.js'

const checkout = inject('checkout')
const SCRIPTS = { competent: COMPETENT, eleventy: ELEVENTY, vite: VITE }

/** What the guides install besides is linked from the checkout. */
const linkOthers = (site, names) =>
  site.link(...new Set(names.filter((name) => !existsSync(join(site.root, 'node_modules', name)))))

/** All that was written, but for a bundle's module, which is mostly our own code. */
const outputOf = (site) => ({
  ...Object.fromEntries(
    ['dist', '_site', 'build/public']
      .filter((name) => existsSync(site.path(name)))
      .map((name) => [name, site.contents(name)]),
  ),
  readme: existsSync(site.path('README.md')) && site.read('README.md'),
})

async function follow(site, commands) {
  const words = commands.map((command) => command.split(' '))
  linkOthers(
    site,
    words.flatMap(([first, , ...names]) => (first === 'npm' ? names : [])),
  )
  const results = []
  for (const [first, name, ...args] of words)
    if (first === 'node' || SCRIPTS[name]) results.push(await site.node(SCRIPTS[name] ?? name, ...args))
  return results
}

test.each([
  ...[
    'first-island',
    'layouts',
    'library',
    'own-components',
    'readme',
    'recipes',
    'server-data',
    'styling',
    'tabs',
  ].map((name) => [name, '']),
  ['generators', 'Eleventy'],
  ['generators', 'Vite'],
  ['own-generator', 'unified'],
  ['own-generator', 'Metalsmith'],
])('the guide %s %s', async (name, heading) => {
  const { files, commands } = readGuide(name, heading, checkout)
  const all = { ...files, 'photos/tea.png': readFileSync('docs/example.png') }
  const { results } = await onBoth(all, async (site) => ({
    results: await follow(site, commands),
    ...outputOf(site),
  }))
  expect(new Set(results.map(({ code }) => code))).toEqual(new Set([0]))
})

test.each([
  ['servers', 'Express'],
  ['servers', 'Hono'],
  ['deploy', 'Put a personal part'],
])('the guide %s %s', async (name, heading) => {
  const { files, commands } = readGuide(name, heading, checkout)
  const { status } = await onBoth({ '.env': '', ...files }, async (site) => {
    const results = await follow(site, commands)
    const url = `http://127.0.0.1:${await freePort()}/`
    site.write({
      'port.mjs': `process.env.PORT = '${new URL(url).port}'\nawait import('./server.mjs')\nconsole.log('${url}')`,
    })
    await site.serve('--env-file=.env', 'port.mjs')
    const response = await fetch(url)
    const { date: _, etag: __, ...headers } = Object.fromEntries(response.headers)
    return { results, status: response.status, headers, html: await response.text(), ...outputOf(site) }
  })
  expect(status).toBe(200)
})

test.each([
  ['first', COMPETENT, 'build', '--strict'],
  ['tour', COMPETENT, 'build', '--strict'],
  ['docs', COMPETENT, 'build', '--strict'],
])('the example %s', async (name, ...args) => {
  const files = project({}, join(checkout, 'example')).contents(name)
  const { code } = await onBoth(files, async (site) => {
    linkOthers(site, Object.keys(JSON.parse(files['package.json']).dependencies))
    return { ...(await site.node(...args)), ...outputOf(site) }
  })
  expect(code).toBe(0)
})
