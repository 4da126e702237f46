import { availableParallelism } from 'node:os'
import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const source = (path) => fileURLToPath(new URL(`../src/${path}`, import.meta.url))
const root = fileURLToPath(new URL('..', import.meta.url))
const entries = [
  { find: /^competent$/, replacement: source('index.ts') },
  { find: /^competent\/(render|markup)$/, replacement: `${source('')}$1/index.ts` },
  { find: /^competent\/jsx$/, replacement: source('markup/jsx/index.ts') },
  { find: /^competent\/component$/, replacement: source('component.ts') },
]

/** Each of Preact's entries, in the package of that name. */
const preactFrom = (name) =>
  ['', '/hooks', '/compat', '/jsx-runtime', '/jsx-dev-runtime', '/test-utils'].map((entry) => ({
    find: new RegExp(`^preact${entry}$`),
    replacement: fileURLToPath(import.meta.resolve(name + entry)),
  }))

export const project = (
  name,
  folders,
  { preact = 'preact', files = '*', include, exclude = [], env, isolate = false } = {},
) => ({
  root,
  oxc: { jsx: { runtime: 'automatic', importSource: 'preact' } },
  resolve: { alias: [...entries, ...preactFrom(preact)] },
  test: {
    name,
    include: include ?? folders.map((folder) => `test/${folder}/**/${files}.test.{js,jsx}`),
    exclude,
    env: { PREACT: `./${preact === 'preact' ? '' : 'test/'}node_modules/${preact}`, ...env },
    // A worker loads Vite, and starts Chromium, once for all its files.
    isolate,
    setupFiles: 'test/support/setup.js',
    // Inlined, so that the alias reaches their imports of Preact too.
    server: {
      deps: {
        inline: preact === 'preact' ? [] : [/preact/],
        external: [/(?<!src\/site)\/(?:dist|build)\//],
      },
    },
    testTimeout: 60_000,
    hookTimeout: 180_000,
    expect: {
      requireAssertions: true,
      poll: { timeout: Number(process.env.PATIENCE ?? 15_000), interval: 20 },
    },
  },
})

export const ENGINE = ['render', 'rule', 'markup']
/** Files that change their process for good: one replaces `node:fs`, and the others load `preact/compat`. */
const ALONE = '{other-systems,lists,published,waking}'

/** Files that install packages as a user would, or that fill a heap. */
const SLOW = ['package/{install,guides,init}', 'released/programs', 'compile/libraries', 'server/memory']
const slowFiles = SLOW.map((name) => `test/${name}.test.js`)
const NODE = ['scan', 'site', 'compile', 'plugins', 'kits', 'cli', 'hosts', 'server', 'package', 'released']

export const config = (projects) =>
  defineConfig({
    root,
    // Much of a test is waiting for a process or a page, so there is one worker more than there are cores.
    test: { maxWorkers: availableParallelism() + 1, globalSetup: 'test/support/pack.js', projects },
  })

/** For `test:compat`: the other versions of Preact, and the slow files. */
export const COMPAT = [
  project('engine, preact 10', ENGINE, { preact: 'preact10', isolate: true }),
  project('preact 10', ['browser'], { preact: 'preact10' }),
  project('lowest preact', ['browser'], { preact: 'preact-lowest', files: 'like-preact' }),
  project('slow', [], { include: slowFiles, isolate: true }),
]

export default config([
  // `preact/compat` changes Preact for all that share it.
  project('engine', ENGINE, { isolate: true }),
  project('browser', ['browser']),
  project('node', NODE, {
    exclude: [`test/{site,compile}/**/${ALONE}.test.js`, ...slowFiles],
    env: { PLAIN_PREACT: '1' },
  }),
  project('elements', ['elements']),
  project('alone', ['site', 'compile'], { files: ALONE, isolate: true }),
])
