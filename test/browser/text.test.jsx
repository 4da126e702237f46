// Text stays text, with a browser as the judge.
import { readFileSync } from 'node:fs'
import { createRenderer, makeComponentsScript, makeLoaderScript } from 'competent'
import { beforeAll, expect, test } from 'vitest'
import { components } from '../fixtures/components.jsx'
import { frames, serve, useBrowser } from '../support/browser.js'
import { CONTEXTS, hostileStrings, IMG, PLACES, pageWith } from '../support/hostile.jsx'
import { bundle, map, openSite } from '../support/site.js'

const newPage = useBrowser()

test.each(Object.keys(PLACES))('%s has the same elements for any string, and runs none', async (place) => {
  const strings = ['tea', ...hostileStrings(10)]
  const groups = await Promise.all(
    Object.values(CONTEXTS).map((context) =>
      Promise.all(strings.map((text) => pageWith(place, context, text))),
    ),
  )
  const whole = await Promise.all(Object.values(CONTEXTS).map((context) => pageWith(place, context, IMG)))
  const tab = await newPage()
  await tab.goto(await serve(() => whole.join('')))
  const differing = await tab.evaluate((pages) => {
    const shapeOf = (node) =>
      `${node.localName}[${node.getAttributeNames()}](${[...(node.content?.children ?? node.children)].map(shapeOf)})`
    // An element of this document parses with scripting on, and `DOMParser` with it off.
    const shapesOf = (html) =>
      [
        Object.assign(document.createElement('html'), { innerHTML: html }),
        new DOMParser().parseFromString(html, 'text/html').documentElement,
      ]
        .map(shapeOf)
        .join()
    return pages.flatMap(([harmless, ...others]) => {
      const expected = shapesOf(harmless)
      return others.filter((html) => shapesOf(html) !== expected)
    })
  }, groups)
  await frames(tab)
  expect([differing, await tab.evaluate(() => Boolean(window.hasRun))]).toEqual([[], false])
})

test.each(['@', '<svg>@</svg>'])('CSS keeps its meaning in %s', async (context) => {
  const css = '@media (1px<width) { p::after { content: "<b></style><!--&amp;&#34;" } }'
  const { html } = await createRenderer({ 'x-a': () => <style>{css}</style> }).render(
    `<!doctype html><p></p>${context.replace('@', '<x-a/>')}`,
  )
  const tab = await newPage()
  await tab.goto(await serve(() => html))
  expect(await tab.evaluate(() => getComputedStyle(document.querySelector('p'), '::after').content)).toBe(
    '"<b></style><!--&amp;&#34;"',
  )
})

let rendered
beforeAll(async () => {
  rendered = await createRenderer(components).render(
    '<x-count client:load /><x-fold client:load><x-count client:load /></x-fold>',
  )
})

test.each([
  ['the loader', () => makeLoaderScript({ map })],
  ['a list', () => makeComponentsScript(rendered.exported, { map })],
])('HTML that has passed DOMPurify mounts nothing under %s', async (_, script) => {
  const purify = readFileSync('test/node_modules/dompurify/dist/purify.js', 'utf8')
  const site = await openSite(await newPage(), rendered.html, await bundle(script()), {
    before: `;${purify}`,
  })
  await site.mounted(2)
  const insert = (html) => site.read(`document.body.insertAdjacentHTML('beforeend', ${html})`)
  await insert(`'<aside>' + DOMPurify.sanitize(${JSON.stringify(rendered.html)}) + '</aside>'`)
  // The same markup mounts if it has not been sanitised, which shows that the loader has looked.
  await insert(JSON.stringify(rendered.html))
  await site.mounted(4)
  expect(
    await site.read(
      `['[data-island]', '[data-island-awake]'].map((each) => document.querySelectorAll('aside ' + each).length)`,
    ),
  ).toEqual([2, 0])
})
