// The inputs of breadth.js: real documents, with one feature put into each.
import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'

const DOCUMENTS = 20
const read = (path) => readFileSync(path, 'utf8')
const require = createRequire(import.meta.url)

/** The bodies of pages from npm's manual, which comes with Node. */
function manualPages() {
  const npm = join(
    dirname(process.execPath),
    process.platform === 'win32' ? '' : '../lib',
    'node_modules/npm',
  )
  const folder = join(npm, 'docs/output/commands')
  return readdirSync(folder)
    .sort()
    .slice(0, DOCUMENTS)
    .map((name) => /<body>(.*)<\/body>/s.exec(read(join(folder, name)))[1])
}

/** The READMEs of this package's own dependencies. */
function readmes() {
  const modules = join(import.meta.dirname, '../node_modules')
  return Object.keys(require('../package.json').dependencies)
    .flatMap((name) =>
      readdirSync(join(modules, name))
        .filter((file) => /^readme\.md$/i.test(file))
        .map((file) => read(join(modules, name, file))),
    )
    .slice(0, DOCUMENTS)
}

export const COMPONENTS = {
  'x-card': `export default ({ title, children }) => h('article', { class: 'card' }, h('h2', null, title), h('p', null, children))`,
  'x-counter': `export default function Counter({ title }) {
    const [count, setCount] = useState(0)
    useMeta().export()
    return h('button', { onClick: () => setCount(count + 1) }, title, count)
  }`,
  'x-layout': `export default ({ title, children }) => h('div', null, h('header', null, title), h('main', null, children))`,
  'x-contents': `export default function Contents() {
    return h('nav', null, useMeta().page.headings.map(({ id, text }) => h('a', { href: '#' + id }, text)))
  }
  Contents.afterPage = true`,
  'x-described': `export default ({ title }) => h(Head, null, h('meta', { property: 'article:tag', content: title }))`,
  'x-slow': `export default async ({ title }) => (await new Promise((done) => setTimeout(done, 5)), h('b', null, title))`,
  'x-markup': `import { Markup } from 'competent/markup'
    export default () => h(Markup, { html: useMeta().source })`,
  'x-jsx': `import { Jsx } from 'competent/jsx'
    export default () => h(Jsx, { source: useMeta().source, bindings: { n: 2 } })`,
}

const IMPORTS = `import { h } from 'preact'
  import { useState } from 'preact/hooks'
  import { Head, useMeta } from 'competent/component'\n`

/** The files of a folder with these components. A site pays for `afterPage` once it is registered, so each feature has its own. */
export const componentFiles = (keys) =>
  Object.fromEntries(keys.map((key) => [`components/${key}.js`, IMPORTS + COMPONENTS[key]]))

let count = 0
const tag = (key, more = '') => `<${key} title="Item ${++count}"${more}>About the café</${key}>`
const beforeParagraphs = (html, key, more) => html.replaceAll('<p>', (p) => tag(key, more) + p)
const beforeHeadings = (markdown, write) => markdown.replace(/^(?=## )/gm, () => `${write()}\n\n`)
const withCards = (html) => beforeParagraphs(html, 'x-card')
const markdownWithCards = (text) => beforeHeadings(text, () => `${tag('x-card')} and *more*`)
const asJsx = (html) =>
  Array.from(
    html.matchAll(/<p>(.*?)<\/p>/gs),
    ([, text]) => `<p>${text.replace(/<.*?>|[{}<>]/gs, '')} {n * 2}</p>`,
  ).join('\n')

const PAGES = ['renderer', 'build', 'createSite', 'middleware', 'render']

/** `edit` puts the feature into one document, and `wrap` into a whole page. `shows` is in the output if it has worked. */
export const FEATURES = {
  'plain tags': { keys: ['x-card'], edit: withCards, interfaces: [...PAGES, 'rule'] },
  islands: {
    keys: ['x-counter'],
    edit: (html) => beforeParagraphs(html, 'x-counter'),
    shows: '<button',
    interfaces: [...PAGES, 'rule'],
  },
  'slots in a layout': {
    keys: ['x-card', 'x-layout'],
    edit: (html) => `<h1 slot="title">npm</h1>${withCards(html)}`,
    wrap: (html) => `<x-layout>${html}</x-layout>`,
    interfaces: PAGES,
  },
  afterPage: {
    keys: ['x-card', 'x-contents'],
    edit: withCards,
    wrap: (html) => `<x-contents></x-contents>${html}`,
    shows: '<nav><a',
    interfaces: PAGES,
  },
  Head: {
    keys: ['x-described'],
    edit: (html) => beforeParagraphs(html, 'x-described'),
    shows: 'article:tag',
    interfaces: PAGES,
  },
  Markdown: {
    keys: ['x-card'],
    format: 'markdown',
    edit: markdownWithCards,
    interfaces: ['renderer', 'rule', 'build', 'createSite', 'render'],
  },
  regions: {
    keys: ['x-card'],
    format: 'markdown',
    // A README may have comments of another tool, which would be taken for mistyped regions.
    edit: (text) => beforeHeadings(text.replaceAll('<!--', '<!--:'), () => `<!-- ${tag('x-card')} -->`),
    interfaces: ['render'],
  },
  convert: { keys: ['x-card'], format: 'markdown', edit: markdownWithCards, interfaces: ['build'] },
  generate: { keys: ['x-card'], edit: withCards, interfaces: ['build'] },
  'deferred parts': {
    keys: ['x-slow'],
    edit: (html) => html.replaceAll('<h3', (start) => tag('x-slow', ' server:defer') + start),
    shows: '<b>Item',
    interfaces: ['renderer', 'middleware'],
  },
  Markup: {
    keys: ['x-markup'],
    edit: (html) => `<x-markup>${html}</x-markup>`,
    shows: '<p>',
    interfaces: [...PAGES, 'rule'],
  },
  Jsx: {
    keys: ['x-jsx'],
    edit: (html) => `<x-jsx>${asJsx(html)}</x-jsx>`,
    shows: ' 4</p>',
    interfaces: [...PAGES, 'rule'],
  },
}

/** The documents, `times` over: as the `pages` of a site, and as one long `page` for the interfaces that take one. */
export function inputOf({ format, edit, wrap = String }, times) {
  const sources = format ? readmes() : manualPages()
  const documents = Array.from({ length: times }, () => sources.map(edit)).flat()
  const whole = (text) =>
    format
      ? text
      : `<!doctype html><html><head><meta charset="utf-8"><title>npm</title></head><body>${wrap(text)}</body></html>`
  // Through bytes, as a page that is read from a file is.
  return { pages: documents.map(whole), page: Buffer.from(whole(documents.join('\n\n'))).toString() }
}
