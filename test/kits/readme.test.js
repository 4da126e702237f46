import MarkdownIt from 'markdown-it'
import { expect, test } from 'vitest'
import { project } from '../support/project.js'

const FILES = {
  'package.json':
    '\uFEFF{ "name": "@tea/pot", "version": "1.2.0", "engines": { "node": ">=20" }, "files": ["a", "b"] }',
  'docs/a.js':
    '\uFEFFone\r\n  // #region brew\r\n  two(`````)\r\n  // #region inner\r\n    three\r\n  // #endregion\r\n  // #endregion\r\n',
  'docs/my part/b.md': [
    '---\ntitle: B\n---\n',
    '[a](a.md) ![b](../b.png "t") [c](#c) [d](https://d.example) [e](/e) `[f](f)` [g] <img src="h.png">\n',
    '```\n[i](i)\n```\n',
    '[g]: <g g.md>',
  ].join('\n'),
  'docs/latin.txt': Buffer.from('caf\xe9', 'latin1'),
}

/** Renders each text as a file of `docs`, in one run. */
async function rendered(...texts) {
  const names = texts.map((_, at) => `docs/${at}.md`)
  const site = project({ ...FILES, ...Object.fromEntries(names.map((name, at) => [name, texts[at]])) }).link(
    'competent',
    'preact',
  )
  const { stderr } = await site.cli(
    `render --update ${names.join(' ')} --components competent/readme --strict`,
  )
  return { stderr, outputs: names.map((name) => / -->\n(.*)\n<!-- \/md-/s.exec(site.read(name))?.[1]) }
}
const region = (tag) => `<!-- <${tag} /> -->\n`

test('each component writes its Markdown', async () => {
  const headings = '## A `<b>`\n\n#### Deep\n\n### B\n\n#### C\n\n## B\n'
  const rows = [
    [
      `# Title\n\n## Contents\n\n${region('md-contents')}\n${headings}`,
      '- [A \\<b\\>](#a-b)\n  - [Deep](#deep)\n  - [B](#b)\n    - [C](#c)\n- [B](#b-1)',
    ],
    [`${region('md-contents depth="1"')}\n${headings}`, '- [A \\<b\\>](#a-b)\n- [B](#b-1)'],
    [`# T\n\n## É\n\n## Contents\n${region('md-contents')}\n### Z`, '- [É](#é)\n- [Z](#z)'],
    [region('md-include file="a.js" to="1"'), '```js\none\n```'],
    [region('md-include file="a.js" region="brew"'), '``````js\ntwo(`````)\n  three\n``````'],
    [region('md-include file="my part/b.md" to="2" lang="yaml"'), '```yaml\n---\ntitle: B\n```'],
    [region('md-package field="version"'), '1.2.0'],
    [region('md-package field="engines.node"'), '&#62;=20'],
    [region('md-package field="files"'), 'a, b'],
    [region('md-install dev'), '```sh\nnpm install --save-dev @tea/pot\n```'],
  ]
  expect(await rendered(...rows.map(([text]) => text))).toEqual({
    stderr: '',
    outputs: rows.map(([, output]) => output),
  })
})

test("an included Markdown file's links lead where they led", async () => {
  const { outputs } = await rendered(region('md-include file="./my part/b.md"'))
  const html = new MarkdownIt({ html: true }).render(outputs[0])
  expect(Array.from(html.matchAll(/(?:href|src)="(.*?)"/g), ([, url]) => url)).toEqual([
    ...[
      'my%20part/a.md',
      'my%20part/../b.png',
      '#c',
      'https://d.example',
      '/e',
      'my%20part/g%20g.md',
      'my%20part/h.png',
    ],
  ])
  expect(html).toMatch(/^<p>.*<code>\[f\]\(f\)<.*<code>\[i\]\(i\)\n/s)
})

test('a mistake is a failure at its tag', async () => {
  const rows = [
    ['md-include file="none.js"', 'There is no file none.js'],
    ['md-include file="a.js" from="3" to="99"', 'a.js has 7 lines, and no lines 3 to 99'],
    ['md-include file="a.js" region="no"', 'no comment "#region no"'],
    ['md-include file="latin.txt"', 'latin.txt is not UTF-8'],
    ['md-package field="verison"', '../package.json has no field verison'],
    ['md-package field="engines"', 'such as engines.node'],
    ['md-contents depth="0"', 'depth must be 1 or more'],
  ]
  const { stderr } = await rendered(...rows.map(([tag]) => region(tag)))
  for (const [at, [, message]] of rows.entries())
    expect(stderr).toMatch(new RegExp(`error docs/${at}.md:1:6: .*${message}`))
})
