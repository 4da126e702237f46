// Bundles a generated script with the test components, and opens a page that loads it.
import { build } from 'esbuild'
import { expect } from 'vitest'
import { components } from '../fixtures/components.jsx'
import { serve } from './browser.js'
import { deferred } from './helpers.js'

export const map = Object.fromEntries(Object.keys(components).map((key) => [`component:${key}`, [key]]))
/** A loader imports `@preact/signals` only if that is installed where one of its components is. */
export const mapWithSignals = { ...map, './test/fixtures/generated.jsx': ['x-generated'] }

/** Gives each key a module of its own, and so a chunk of its own. */
const componentModules = {
  name: 'components',
  setup(bundler) {
    bundler.onResolve({ filter: /^component:/ }, ({ path }) => ({
      path: path.split(':')[1],
      namespace: 'component',
    }))
    bundler.onLoad({ filter: /./, namespace: 'component' }, ({ path }) => ({
      contents: `import { components } from './fixtures/components.jsx'\nexport default components['${path}']`,
      resolveDir: 'test',
    }))
  },
}

/** The files of a bundle by URL path. The entry is /stdin.js. */
export async function bundle(contents, options) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: '.', loader: 'jsx' },
    plugins: [componentModules],
    alias: {
      'competent/component': './dist/component.js',
      'competent/jsx': './dist/jsx/index.js',
      'competent/markup': './dist/markup/browser.js',
      preact: process.env.PREACT ?? 'preact',
    },
    nodePaths: ['test/node_modules'],
    jsx: 'automatic',
    jsxImportSource: 'preact',
    bundle: true,
    splitting: true,
    format: 'esm',
    outdir: '/',
    write: false,
    ...options,
  })
  return new Map(outputFiles.map(({ path, text }) => [path, text]))
}

/** Runs before the page's content, and notes what the runtime reports. */
const SPY = `
  Object.assign(window, { mounts: [], errors: [], warnings: [], log: [] })
  console.warn = (message) => warnings.push(message)
  addEventListener('competent:mount', ({ detail }) => mounts.push(detail.key))
  addEventListener('competent:error', ({ detail }) => errors.push(detail.key + ': ' + detail.error.message))
  addEventListener('error', ({ message }) => errors.push(message))
  addEventListener('unhandledrejection', ({ reason }) => errors.push(String(reason)))
  addEventListener('securitypolicyviolation', ({ violatedDirective }) => errors.push(violatedDirective))
`
export const HEAD = '<!doctype html><meta charset="utf-8"><script src="/spy.js"></script><body>'
/** An expression for the page's markup, less what makes it an island's. */
export const WITHOUT_MARKS = `document.querySelector('main').innerHTML
  .replace(/<!--\\/?(island|slot) .*?-->|<template (?:island|data-island).*?<\\/template>| (?:data-)?island[\\w-]*="[^"]*"/g, '')`
export const SCRIPT = '<script type="module" src="/stdin.js"></script>'

/**
 * Opens `body` with a bundle. Chunks whose names start with one of `hold` wait for `release`. `respond` may
 * answer a request first, and `before` is more script to run ahead of the page.
 */
export async function openSite(page, body, files, { hold = [], respond, before = '', script = SCRIPT } = {}) {
  const gate = deferred()
  const requests = []
  const url = await serve(async (path, response) => {
    if (path.endsWith('.js') && path !== '/spy.js') requests.push(path)
    await respond?.(path, response)
    if (hold.some((name) => path.startsWith(`/${name}`))) await gate.promise
    if (path === '/spy.js') return SPY + before
    return path === '/' ? `${HEAD}<main>${body}</main>${script}` : files.get(path)
  })
  const read = (expression) => page.evaluate(expression)
  const site = {
    url,
    requests,
    read,
    release: gate.resolve,
    /** Waits until an expression in the page has a value. */
    until: (expression, value) => expect.poll(() => read(expression)).toEqual(value),
    mounted: (count) => site.until('[mounts.length, errors]', [count, []]),
    text: (value) => site.until('document.querySelector("main").textContent', value),
  }
  // Firefox holds the load event back while a chunk is.
  await page.goto(url, { waitUntil: hold.length > 0 ? 'domcontentloaded' : 'load' })
  return site
}
