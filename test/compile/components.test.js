// Each documented way to write a component, under build, dev and render.
import { expect, test } from 'vitest'
import { serveFolder, textOf, useBrowser } from '../support/browser.js'
import { page, project } from '../support/project.js'

const newPage = useBrowser()

const toggle = (name) => `{
  const [on, set] = useState(false)
  return <button id="${name}" onClick={() => set(true)}>{on ? 'clicked' : '${name}'}</button>
}`
const HOOKS = "import { useState } from 'preact/hooks'"
const REQUIRED = "const { useState } = require('preact/hooks')"
const ISLANDS = ['tsx', 'jsx', 'js', 'common', 'compiled', 'mixed', 'package']

const files = {
  'components/x-tsx.tsx': `${HOOKS}\nexport default function Typed(_: { a?: string }) ${toggle('tsx')}`,
  'components/x-jsx.jsx': `${HOOKS}\nexport default () => ${toggle('jsx')}`,
  'components/x-js.js': `${HOOKS}\nexport default () => ${toggle('js')}`,
  'components/x-common.js': `${REQUIRED}\nconst { same } = require('./_same')\nmodule.exports = same(() => ${toggle('common')})`,
  'components/_same.js': 'exports.same = (value) => value',
  'components/x-compiled.js': `${REQUIRED}\nexports.__esModule = true\nexports.default = () => ${toggle('compiled')}`,
  'components/x-mixed.jsx': `${HOOKS}\nimport { same } from './_same'\nexport default same(() => ${toggle('mixed')})`,
  'components/x-package.ts': "export { Toggle as default } from 'toggle'",
  'node_modules/toggle/package.json':
    '{ "name": "toggle", "type": "module", "peerDependencies": { "preact": "*" } }',
  'node_modules/toggle/index.js': `${HOOKS}\nimport { h } from 'preact'\nimport './toggle.css'
    export function Toggle() {
      const [on, set] = useState(false)
      return h('button', { id: 'package', onClick: () => set(true) }, on ? 'clicked' : 'package')
    }`,
  'node_modules/toggle/toggle.css': '#package { color: rgb(7, 8, 9) }',

  'components/x-look.jsx': `import styles from './look.module.css'
    import dot from './dot.svg'
    import pixel from './pixel.png'
    export default () => <p id="look" class={styles['dark-box'] + ' ' + styles.wide}><img src={dot} /><img src={pixel} /></p>`,
  'components/look.module.css': '.dark-box { color: rgb(1, 2, 3) } .wide { width: 50px }',
  'components/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="3" height="3"/>',
  'components/pixel.png': Buffer.from(
    'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
    'base64',
  ),
  'components/x-sides.jsx': `import { readFileSync } from 'node:fs'
    import path from 'path'
    import { Component } from 'preact'
    export default class extends Component {
      serverRender() { return <p id="sides">{readFileSync(path.join(__dirname, 'a.txt'), 'utf8')}</p> }
      render() { return <p id="sides">browser</p> }
    }`,
  'components/x-only.jsx': 'const { title } = document\nexport default () => <p id="only">{title}</p>',

  'components/a.txt': 'beside',
  'components/deep/b.txt': 'deep',
  'components/deep/x-url.js': `import { readFileSync } from 'node:fs'
    import shout from 'shout'
    export default () => shout(readFileSync(new URL('b.txt', import.meta.url), 'utf8'))`,
  'components/deep/x-dirname.cjs': `const { readFileSync } = require('node:fs')
    module.exports = () => require('shout')(readFileSync(__dirname + '/b.txt', 'utf8')) + require('node:path').basename(__filename)`,
  'components/x-meta.mjs': `import { basename } from 'node:path'
    export default () => basename(import.meta.dirname) + '/' + basename(import.meta.filename)`,
  'node_modules/shout/package.json': '{}',
  'node_modules/shout/index.js':
    "module.exports = (text) => text + require('fs').readFileSync(__dirname + '/mark')",
  'node_modules/shout/mark': '!',
  'components/x-async.mts': `import data from './data.json'
    const word: string = await Promise.resolve(data.word)
    export default async () => (await import('./text')).upper(word)`,
  'components/data.json': '{ "word": "json" }',
  'components/text.ts': 'export const upper = (text: string) => text.toUpperCase()',
  'components/x-source.jsx': `import { raw, useMeta } from 'competent/component'
    import { Markup } from 'competent/markup'
    export default () => [raw(useMeta().source), <Markup html="<u>m</u>" />]`,
  'components/browser-helper.js': 'export const width = window.innerWidth',
  'components/settings.js': 'export default { a: 1 }',

  'site/static.html': '<x-url/> <x-dirname/> <x-meta/> <x-async/> <x-source><b>s</b></x-source> <x-sides/>',
  'site/index.html': page(
    `${ISLANDS.map((name) => `<x-${name} client:load/>`).join('')}<x-look client:load/><x-sides client:load/><x-only client:only/>`,
  ),
}
const STATIC = 'deep! deep!x-dirname.cjs components/x-meta.mjs JSON <b>s</b><u>m</u> <p id="sides">beside</p>'

const imageWidths = (tab) => tab.evaluate(() => [...document.images].map((image) => image.naturalWidth))

async function expectSite(url) {
  expect(await (await fetch(new URL('static.html', url))).text()).toContain(STATIC)
  const tab = await newPage()
  const errors = []
  tab.on('pageerror', (error) => errors.push(error.message))
  await tab.goto(url)
  await expect.poll(() => textOf(tab, '#sides')).toBe('browser')
  await expect.poll(() => textOf(tab, '#only')).toBe('t')
  for (const name of ISLANDS) {
    await tab.click(`#${name}`)
    await expect.poll(() => textOf(tab, `#${name}`)).toBe('clicked')
  }
  const style = (id, name) => tab.$eval(id, (node, property) => getComputedStyle(node)[property], name)
  expect([
    await style('#look', 'color'),
    await style('#look', 'width'),
    await style('#package', 'color'),
  ]).toEqual(['rgb(1, 2, 3)', '50px', 'rgb(7, 8, 9)'])
  expect([await imageWidths(tab), errors]).toEqual([[3, 1], []])
}

test('under build', async () => {
  const site = project(files)
  expect((await site.build()).failures).toEqual([])
  await expectSite(await serveFolder(site.path('dist')))
})

test('under dev', async () => {
  const { url, builds } = await project(files).dev()
  await expectSite(url)
  expect(builds.flatMap(({ failures }) => failures)).toEqual([])
})

test('under render', async () => {
  const site = project(files)
  expect(await site.cli('render site/static.html')).toMatchObject({ code: 0, stdout: STATIC })
  const tab = await newPage()
  await tab.setContent((await site.cli('render site/index.html')).stdout)
  expect(await textOf(tab, 'body')).toBe(`${ISLANDS.join('')}beside`)
  expect(await tab.getAttribute('#look', 'class')).toMatch(/dark-box.* .*wide/)
  expect([await imageWidths(tab), await tab.locator('script, link').count()]).toEqual([[3, 1], 0])
})

test("a file's name gives its keys, and helpers get none", async () => {
  const found = {
    'x-card.tsx': ['x-card', 'X-CARD'],
    'forms/UserCard.tsx': ['UserCard', 'user-card'],
    'HTMLView.jsx': ['HTMLView', 'html-view'],
    'Counter/index.ts': ['Counter', 'counter'],
    'Footer.js': ['Footer'],
  }
  const helpers = ['_x-a.js', '_parts/x-b.js', 'x-c.test.js', 'x-d.spec.js', 'x-e.stories.js']
  const site = project(
    Object.fromEntries(
      [...Object.keys(found), ...helpers].map((file) => [
        `components/${file}`,
        `export default () => '${file};'`,
      ]),
    ),
  )
  const untouched = '<footer/><x-a/><x-b/><x-c/><x-c.test/><x-d.spec/><x-e.stories/>'
  const tags = Object.entries(found).flatMap(([file, keys]) => keys.map((key) => [`<${key}/>`, `${file};`]))
  const { stdout } = await site.cli('render', { input: tags.map(([tag]) => tag).join('') + untouched })
  expect(stdout).toBe(tags.map(([, text]) => text).join('') + untouched)
})
