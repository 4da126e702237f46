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

const project = (name, folders, preact = 'preact', files = '*') => ({
  root,
  oxc: { jsx: { runtime: 'automatic', importSource: 'preact' } },
  resolve: { alias: [...entries, ...preactFrom(preact)] },
  test: {
    name,
    include: folders.map((folder) => `test/${folder}/**/${files}.test.{js,jsx}`),
    // The middleware and the command bring their own Preact.
    exclude: preact === 'preact' ? [] : ['**/{served,visitors}.test.js'],
    env: { PREACT: `./${preact === 'preact' ? '' : 'test/'}node_modules/${preact}` },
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

const WITH_PREACT = ['render', 'rule', 'markup', 'jsx', 'browser']

export default defineConfig({
  root,
  test: {
    // Much of a test is waiting for a process or a page, so no core is kept free.
    maxWorkers: '100%',
    globalSetup: 'test/support/pack.js',
    projects: [
      project('preact 11', WITH_PREACT),
      project('preact 10', WITH_PREACT, 'preact10'),
      project('lowest preact', ['browser'], 'preact-lowest', 'like-preact'),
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
        'released',
        'package',
      ]),
    ],
  },
})
