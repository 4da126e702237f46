// What we assume of our dependencies' insides fails loudly. Each test changes a dependency as Node loads it.
import { expect, test } from 'vitest'
import { COUNTER, installed, page, project, run } from '../support/project.js'

/** Runs a script in which each module whose URL matches `where` has `from` replaced by `to`. */
function runChanged(site, [where, from, to], ...args) {
  site.write({
    'hooks.mjs': `export async function load(url, context, next) {
      const loaded = await next(url, context)
      if (!${where}.test(url) || !loaded.source) return loaded
      return { ...loaded, source: String(loaded.source).replace(${from}, ${JSON.stringify(to)}) }
    }`,
    'register.mjs': "import { register } from 'node:module'\nregister('./hooks.mjs', import.meta.url)",
  })
  return run(process.execPath, ['--import', './register.mjs', ...args], { cwd: site.dir })
}

test.each([
  ['write markup', /render-to-string/, /\btpl\b/g, 'template'],
  ['has suspended', /render-to-string/, /Use "renderToStringAsync"/g, 'Suspended'],
  ['show each vnode', /render-to-string/, /\b__b\b/g, '__B'],
  ['take a context', /preact.hooks/, /\.sub\b/g, '.subscribe'],
  ['seed for useId', /preact.hooks/, /\b__m\b/g, '__M'],
  ['fields that islands read', /preact.dist/, /\b__e\b/g, '__E'],
])('a Preact that does not %s is refused at start-up', async (task, ...change) => {
  const site = project({
    'main.mjs': "import { createRenderer } from 'competent/render'\ncreateRenderer({})",
  })
  const { code, stderr } = await runChanged(site.link('competent'), change, 'main.mjs')
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(new RegExp(`cannot work with the installed.*${task}`)),
  ])
})

const SITE = { 'components/x-a.tsx': COUNTER, 'index.html': page('<x-a client:load></x-a>') }

test.each([
  [
    /Vite \d+\.\d+\.\d+ has no plugin vite:asset-import-meta-url/,
    /"vite:asset-import-meta-url"/g,
    '"vite:urls"',
  ],
  [/Vite \d+\.\d+\.\d+ has no plugin vite:css that/, /name: "vite:css"/g, 'name: "vite:styles"'],
  [/does not tell a chunk's CSS/, /\bimportedCss\b/g, 'css'],
])('a Vite with other insides fails the build: %s', async (message, ...change) => {
  const site = project({
    ...SITE,
    'vite.config.mjs': "import competent from 'competent/vite'\nexport default { plugins: [competent()] }",
  })
  const command = [`${installed('vite')}/bin/vite.js`, 'build']
  const { code, stderr } = await runChanged(site.link('competent'), [/vite.dist/, ...change], ...command)
  expect([code, stderr]).toEqual([1, expect.stringMatching(message)])
})

test('an Eleventy that has renamed its transform for HTML plugins fails the build', async () => {
  const site = project({
    ...SITE,
    'eleventy.config.cjs': "module.exports = (config) => { config.addPlugin(require('competent/eleventy')) }",
  })
  const change = [/defaultConfig/, /html-transformer/g, 'html']
  const { code, stderr } = await runChanged(
    site.link('competent'),
    change,
    `${installed('@11ty/eleventy')}/cmd.cjs`,
  )
  expect([code, stderr]).toEqual([
    1,
    expect.stringContaining('has no transform @11ty/eleventy/html-transformer'),
  ])
})
