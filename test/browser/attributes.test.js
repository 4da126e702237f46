// The oracle for attributes: the server's page has the DOM properties that Preact gives an element in a browser.
import { readFileSync } from 'node:fs'
import { createRenderer } from 'competent'
import { h } from 'preact'
import { expect, test } from 'vitest'
import { useBrowser } from '../support/browser.js'
import { bundle, openSite } from '../support/site.js'

const newPage = useBrowser()
const TYPES = readFileSync('node_modules/preact/src/dom.d.ts', 'utf8')
const VALUES = [true, false, 0, '', null]
const TAGS = { SVG: 'rect', Aria: 'div', '': 'div', Anchor: 'a', Media: 'video', LooseSelect: 'select' }

/** Each attribute of each of Preact's interfaces, with a tag that takes it. */
const attributes = [
  ...TYPES.matchAll(/interface (?:Partial)?(?!All)(\w*?)(?:HTML)?Attributes\b[^{]*\{\n(.*?)\n\}/gs),
]
  .filter(([, kind]) => !/DOM|Class|MathML|^M[a-z]?[A-Z]|Annotation|Semantics|Preact/.test(kind))
  .flatMap(([, kind, members]) =>
    Array.from(members.matchAll(/^\t'?([\w:-]+)'?\?:([^;]*)/gm), ([, name, type]) => ({
      tag: TAGS[kind] ?? kind.toLowerCase(),
      name,
      type,
    })),
  )
  .filter(({ name }) => !/^on[A-Z]|^(?:children|key|ref)$/.test(name))

const isFlag = (type) => /boolean/i.test(type)

/** Where the server cannot write what Preact sets in a browser. */
const LISTED = [
  ({ type, value }) => typeof value === 'boolean' && !isFlag(type),
  ({ value }) => value === null,
  ({ name, type, value, sides }) =>
    value === '' && (isFlag(type) || name === 'autocorrect' || sides[1] === '0'),
  ({ tag, name }) => tag === 'rect' && /[A-Z:]/.test(name),
  ({ name }) => /^(?:indeterminate|volume|preservesPitch|defaultMuted|(?:defaultP|p)laybackRate)$/.test(name),
  ({ name, value }) => /^class(?:Name)?$/.test(name) && !value,
  // The browser has no such property, or the server writes it in another way.
  ({ sides }) => sides[0] === 'null' && /^0?$/.test(sides[1]),
  // A flag is on with either value.
  ({ value, sides }) => value === true && `${sides}` === ',true',
]

/** Runs in the page. Gives the attribute's value on each side, by its DOM property where the element has one. */
function compare(cases) {
  const read = (element, name) => {
    const wanted = name.replace(/-/g, '').toLowerCase()
    let value = element.getAttribute(name)
    for (const property in element) if (property.toLowerCase() === wanted) value = element[property]
    return `${value?.baseVal?.value ?? value?.baseVal ?? value?.cssText ?? value}`
  }
  return cases.map(({ tag, name, value, html }) => {
    const [server, browser] = [0, 1].map(() =>
      tag === 'rect'
        ? document.createElementNS('http://www.w3.org/2000/svg', 'svg')
        : document.createElement('template'),
    )
    server.innerHTML = html
    window.preact.render(window.preact.h(tag, { [name]: value }), browser)
    const parsed = (server.content ?? server).firstChild
    return parsed ? [read(document.adoptNode(parsed), name), read(browser.firstChild, name)] : []
  })
}

test('each attribute, with each value that is true or empty', async () => {
  const renderer = createRenderer({ 'x-a': ({ tag, name, value }) => h(tag, { [name]: value }) })
  const cases = []
  for (const attribute of attributes)
    for (const value of VALUES) {
      const data = { ...attribute, value }
      const { html } = await renderer.render('<x-a :tag="tag" :name="name" :value="value" />', { data })
      cases.push({ ...data, html })
    }
  const page = await newPage()
  await openSite(page, '', await bundle("import * as preact from 'preact'\nwindow.preact = preact"))
  const results = await page.evaluate(compare, cases)
  const differences = cases
    .map((each, at) => ({ ...each, sides: results[at] }))
    .filter((each) => each.sides[0] !== each.sides[1] && !LISTED.some((isListed) => isListed(each)))
  expect(cases.length).toBeGreaterThan(4000)
  expect(
    differences.map(({ tag, name, value, sides }) => `${tag} ${name}={${JSON.stringify(value)}}: ${sides}`),
  ).toEqual([])
})
