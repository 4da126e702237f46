// What `dev` says in the console of an island that does not wake as the server rendered it.
import { expect, test } from 'vitest'
import { useBrowser, visit } from '../../support/browser.js'
import { COUNTER, page, project } from '../../support/project.js'

const newPage = useBrowser()
const SIDE = "typeof window === 'object' ? 'browser' : 'server'"

test("it names the first difference, a style with no unit, and Preact's own warnings, and a build has none of it", async () => {
  const islands = {
    'x-text': `export default () => <p>Same <b>on the {${SIDE}}</b></p>`,
    'x-attribute': `export default () => <a href="/" title={${SIDE}}>a</a>`,
    'x-defaults':
      "const A = ({ word }) => <p>{word}</p>\nA.defaultProps = { word: 'hello' }\nexport default A",
    'x-bar': 'export default () => <i style={{ width: 5, opacity: 1, margin: 0, zIndex: 2 }} />',
    'x-keys': 'export default () => <ul>{[1, 1].map((n) => <li key={n} />)}</ul>',
    // What `load` fetches is meant to change the island.
    'x-loads': `import { Component } from 'preact'
      export default class extends Component {
        static load(done) { done(null, { word: 'loaded' }) }
        render() { return <p>{this.props.word}</p> }
      }`,
    'x-counter': COUNTER,
    'x-slots':
      'export default ({ children }) => <>a {1} <div style={{ top: "1px" }}>{children}</div>{null}!</>',
  }
  const tags = Object.keys(islands).map((key) => `<${key} client:load>b <x-counter client:load /></${key}>`)
  const site = project({
    ...Object.fromEntries(Object.entries(islands).map(([key, text]) => [`components/${key}.tsx`, text])),
    'components/x-static.jsx': "import { memo } from 'preact/compat'\nexport default memo(() => null)",
    'site/index.html': page(tags.join('')),
  })
  const tab = await newPage()
  const complaints = await visit(tab, (await site.dev()).url)
  const expected = [
    'Following component has two or more children with the same key',
    'competent: <x-attribute> changed as it was hydrated: the server wrote <a title="server">, and the browser <a title="browser">.',
    'competent: <x-bar> has style={{ width: 5 }}, which Preact 11 ignores',
    'competent: <x-defaults> changed as it was hydrated: the server wrote the text "hello", and the browser nothing.',
    'competent: <x-text> changed as it was hydrated: the server wrote the text "on the server", and the browser the text "on the browser".',
  ]
  await expect.poll(() => tab.locator('[data-island-awake]').count()).toBeGreaterThanOrEqual(tags.length + 1)
  await expect
    .poll(() => complaints.toSorted())
    .toEqual(expected.map((start) => expect.stringContaining(start)))
  await site.build()
  expect(JSON.stringify(site.contents('dist'))).not.toMatch(/as it was hydrated|same key|DEVTOOLS/)
})

test("the overlay's footer names no file that is not read", async () => {
  const site = project({ 'components/x-a.js': '(', 'site/index.html': '' })
  const tab = await newPage()
  await tab.goto((await site.dev()).url)
  await expect.poll(() => tab.locator('vite-error-overlay .tip').textContent()).toMatch(/^Fix the code/)
})
