import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const source = (path) => fileURLToPath(new URL(`../src/${path}`, import.meta.url))
const root = fileURLToPath(new URL('..', import.meta.url))
const entries = [
  { find: /^competent$/, replacement: source('index.ts') },
  { find: /^competent\/(render|markup|jsx)$/, replacement: `${source('')}$1/index.ts` },
  { find: /^competent\/component$/, replacement: source('component.ts') },
]

/** Each of Preact's entries, in the package of that name. */
const preactFrom = (name) =>
  ['', '/hooks', '/compat', '/jsx-runtime', '/jsx-dev-runtime', '/test-utils'].map((entry) => ({
    find: new RegExp(`^preact${entry}$`),
    replacement: fileURLToPath(import.meta.resolve(name + entry)),
  }))

/** The file that replaces `node:fs`, and so cannot share its modules with others. */
const MOCKS_FS = 'other-systems'

export const project = (name, folders, { preact = 'preact', files = '*', env, isolate = false } = {}) => ({
  root,
  oxc: { jsx: { runtime: 'automatic', importSource: 'preact' } },
  resolve: { alias: [...entries, ...preactFrom(preact)] },
  test: {
    name,
    include: folders.map((folder) => `test/${folder}/**/${files}.test.{js,jsx}`),
    // The middleware and the command bring their own Preact.
    exclude: [
      ...(preact === 'preact' ? [] : ['**/{served,visitors}.test.js']),
      ...(isolate ? [] : [`**/${MOCKS_FS}.test.js`]),
    ],
    env: { PREACT: `./${preact === 'preact' ? '' : 'test/'}node_modules/${preact}`, NODE_ENV: '', ...env },
    // A worker loads Vite, and starts Chromium, once for all its files.
    isolate,
    setupFiles: 'test/support/setup.js',
    // Inlined, so that the alias reaches their imports of Preact too.
    server: {
      deps: {
        inline: preact === 'preact' ? [] : [/preact/],
        external: [/\/dist\//],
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

export const ENGINE = ['render', 'rule', 'markup', 'jsx']
const WITH_PREACT = [...ENGINE, 'browser']

export default defineConfig({
  root,
  test: {
    // Much of a test is waiting for a process or a page, so no core is kept free.
    maxWorkers: '100%',
    globalSetup: 'test/support/pack.js',
    projects: [
      project('preact 11', WITH_PREACT),
      project('preact 10', WITH_PREACT, { preact: 'preact10' }),
      project('lowest preact', ['browser'], { preact: 'preact-lowest', files: 'like-preact' }),
      project('node', [
        'scan',
        'script',
        'site',
        'compile',
        'dev',
        'plugins',
        'cli',
        'hosts',
        'server',
        'package',
      ]),
      project('mocked', ['site'], { files: MOCKS_FS, isolate: true }),
      project('released', ['released'], { env: { OWN_PROCESS: '1' } }),
    ],
  },
})
