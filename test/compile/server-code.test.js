import { expect, test } from 'vitest'
import { withoutServerCode } from '../../src/compile/browser/server-code/index.ts'
import { parse } from '../../src/compile/syntax.ts'
import { page, project } from '../support/project.js'

// What must go has `gone` in its name, and what must stay has `kept`.
test.each([
  `import gone1, { kept1, gone2 } from 'a'\nimport kept2, * as gone3 from 'b'\nimport {\n gone4 } from 'gone'\nimport 'kept3'
   export default class { serverRender() { gone1(gone2, gone3, gone4, kept1) }\n render() { return [kept1, kept2] } }`,
  `const gone1 = 'gone', kept1 = 1, { a: gone2 } = require('gone')\nfunction gone3() { return gone1 + gone3() }
   class A { fileRender = async () => gone3(gone2, kept1)\n render() { return <b>{kept1}</b> } }\nmodule.exports = A`,
  `const key = 'gone'\nexport class A { serverRender() { return key }
   render({ list }) { return list.map((key) => <b key={key} {...{ key: list.key }}>kept</b>) } }`,
  `export default class { componentDidMount() { kept1 }\n componentWillMount() { kept2 }\n render() {}
   serverRender() { this.componentDidMount(this.componentWillMount) } }`,
  `const Kept1 = () => 1, kept2 = 2, kept3 = 3\nclass Kept4 { render() { return kept3 } }\nclass Gone1 { render() { return gone2 } }\nconst gone2 = 1
   export default class { serverRender() { return [Kept1, kept2, Kept4, Gone1] } render() { return <Kept1 a={{ kept2 }}><Kept4 /></Kept1> } }`,
  `import { gone1 } from 'gone'\nfunction A() { return 'kept' }\nA.prototype.serverRender = () => gone1\nexport default A`,
  `const gone1 = 1, Kept1 = class { serverRender() { return gone1 }\n render() {} }\nexport default Kept1`,
  `/** @jsx kept1 */\nimport { kept1 } from 'a'\nexport default class { serverRender() { return kept1() } render() { return <b /> } }`,
  `const gone1 = 1\nexport default class Kept1 {}\n;(Kept1.prototype.serverRender as unknown) = () => gone1`,
  `// gone\nconst gone1 = 1\nconst kept1 = 2\nclass A {\n/** gone */\n serverRender() { return gone1 + kept1 } // gone\n render() {} }
   A.defaultProps = { size: kept1 }\nexport { A as default }`,
  `const { kept1, kept2 } = require('a')\nexport default class { serverRender() { kept1 } render() { kept2 } }`,
  `export default function make(kept1) { return class { serverRender() { return kept1 } render() { return kept1 } } }`,
  `export default class Kept1 { static kept2 = 1\n serverRender() { return Kept1.kept2 } render() { return Kept1.kept2 } }`,
])('only what server code alone uses is taken out of %s', (source) => {
  const { code: result, leaks } = withoutServerCode({ path: 'a.tsx', source })
  expect(leaks).toEqual([])
  expect(parse('a.tsx', result).errors).toEqual([])
  expect(result).not.toMatch(/gone|(?:server|file)Render/i)
  expect(new Set(result.match(/kept\d*/gi))).toEqual(new Set(source.match(/kept\d*/gi)))
  expect(result.split('\n').length).toBe(source.split('\n').length)
})

const A = 'export default class A'
const reading = (server, browser = '1', members = '') =>
  `${A} { ${members}\nserverRender() { return ${server} }\nrender() { return ${browser} } }`
const problemsOf = (source) =>
  withoutServerCode({ path: 'a.tsx', source }).leaks.map(({ problem }) => problem)

test.each([
  [`const pass = new Map()\npass.set(1)\n${reading('pass')}`, 'line 2 uses it too'],
  [
    `const pass = {}\nsetUp(pass, shared)\nconst shared = 1\n${reading('pass', 'shared')}`,
    'line 2 uses it too',
  ],
  [`const pass = 1\nconst dead = () => pass\n${reading('pass')}`, 'line 2 uses it too'],
  [`export const pass = 1\n${reading('pass')}`, 'it is exported'],
  [`const pass = 1\nexport { pass }\n${reading('pass')}`, 'it is exported'],
  [`const [a, pass] = [1, 2]\n${reading('pass', 'a')}`, 'it is declared together'],
  [`if (1) { var pass = 1 }\n${reading('pass')}`, 'it is not declared at the top'],
  ['export default (pass) => class { serverRender() { pass } }', 'it is not declared at the top'],
  [
    'export default function make() { const pass = 1\nreturn class { serverRender() { pass } } }',
    'it is not declared at the top',
  ],
])('a variable that cannot be taken out of %s is a failure', (source, reason) => {
  expect(problemsOf(source)).toEqual([
    expect.stringMatching(new RegExp(`^Only the server needs pass,.* because ${reason}.*\\*\\.server\\.\\*`)),
  ])
})

const NESTED = "const c = { api: { url: 'u', pass: 't' } }\n"

test.each([
  reading('this.pass', '1', 'constructor() { this.pass = 1 }'),
  reading('this.pass', '1', 'constructor(private pass = 1) {}'),
  reading('this.pass()', 'show(this)', 'pass() {}'),
  reading('this.pass', 'this.props.pass + state.pass', 'pass = 1;'),
  reading('this.state.pass', '1', 'state = { pass: 1 };'),
  reading('A.c.pass', 'A.c.url', "static c = { url: 'u', pass: 't' }"),
  `${reading('A.pass')}\nA.pass = 1`,
  NESTED + reading('c.api.pass', 'show(c.api)'),
  NESTED + reading('(() => { const { api: { pass } } = c; return pass })()', 'c.api.url'),
  `const c = Object.freeze({ url: 'u', pass: 't' })\n${reading('c?.pass', 'c.url')}`,
  `const c = { url: 'u', pass: 't' }\n${reading('c.pass', 'c.url + other.pass')}`,
  `const load = () => ({ url: 'u', pass: 't' })\n${reading('load().pass', 'load().url')}`,
  `enum E { url = 'u', pass = 't' }\n${reading('E.pass', 'E.url')}`,
])('a member that only the server reads in %s is a failure', (source) => {
  expect(problemsOf(source)).toEqual([expect.stringMatching(/^Only the server reads pass,.*\*\.server\.\*/)])
})

test.each([
  reading('this.label() + this.render()', 'this.label()', 'label() {}'),
  reading('this.focus()', '<b ref={(a) => a.focus()} />', 'focus() {}'),
  reading(
    'row.title + row.color',
    '<b style={{ color: 1 }}>{props.title}</b>',
    "static defaultProps = { title: '' };",
  ),
  reading('this.props.type', 'chart(options)').replace(/^/, "const options = { type: 'bar' }\n"),
  NESTED + reading('c.api.url.length', 'c.api.url'),
  `const c = { url: 'u', link() { return this.url } }\n${reading('c.url', 'c.link()')}`,
])('a member that the browser may read too stays: %s', (source) => {
  expect(problemsOf(source)).toEqual([])
})

test('a server method that the browser calls is a failure', () => {
  expect(problemsOf(reading('1', 'this.serverRender()'))).toEqual([
    expect.stringContaining('that code uses it here'),
  ])
})

test('a leak fails the build at its place, and nothing is published', async () => {
  const site = project({
    'components/x-a.jsx': `const api = { url: 'u', token: 'SECRET' }\n${reading('api.token.length', 'api.url')}`,
    'site/index.html': page('<x-a client:load />'),
    'site/robots.txt': '',
  })
  expect((await site.build()).failures).toMatchObject([
    {
      file: 'components/x-a.jsx',
      line: 1,
      column: 25,
      message: expect.stringContaining('Only the server reads token'),
    },
  ])
  expect(site.list('dist')).toEqual(['robots.txt'])
})

test.each([
  `const name = 'serverRender'\n${A} { [name]() {} }`,
  `const name = \`serverRender\` as const\n${A} {}\nA.prototype[name] = () => {}`,
  `const name = 'serverRender'\n${A} {}\nObject.assign(A.prototype, { [name]() {} })`,
  `${A} {}\nObject.defineProperty(A.prototype, 'serverRender', { value() {} })`,
  `${A} {}\nReflect.set(A.prototype, 'serverRender', () => {})`,
  `${A} {}\nready && (A.prototype.serverRender = () => {})`,
  `${A} {}\n;[A.prototype.serverRender = () => {}] = []`,
  `${A} {}\n;({ a: A.prototype['serverRender'] } = { a() {} })`,
  `${A} { constructor() { this.a = 1, this.serverRender = () => {} } }`,
  'export default { serverRender() {} }',
  `${A} {}\nObject.assign(A.prototype, { serverRender() {} })`,
  'export const add = (prototype) => { prototype.serverRender = () => {} }',
  `export default function make() { class A { render() { return <p /> } }\nreturn mix(A, { serverRender() { return <p /> } }) }`,
])('what may define a server method indirectly is a failure: %s', (source) => {
  const { code, leaks } = withoutServerCode({ path: 'a.tsx', source })
  expect(code).toBe(source)
  expect(leaks).toMatchObject([{ problem: expect.stringMatching(/^serverRender cannot be taken out/) }])
  expect(source.slice(leaks[0].offset)).toMatch(/^[\w.['`]*serverRender/)
})

test.each([
  `const names = ['serverRender', 'fileRender'], name = 'serverRender'\nexport default () => <a title="serverRender">{names}{name}</a>`,
  `export default ({ of }) => [of.serverRender, of['fileRender'], 'serverRender' in of, of.text.replace('serverRender', '')]`,
  `const name = 'serverRender'\nexport default ({ of }) => { const { [name]: a, b = of.fileRender } = of; return [of[name], a, b] }`,
  `${A} { render() {} }\nA.prototype.serverRender = A.prototype.fileRender = () => {}`,
])('a mention that leaves no server method is no failure: %s', (source) => {
  expect(withoutServerCode({ path: 'a.tsx', source }).leaks).toEqual([])
})

test.each([
  'export default () => <Upload options={{ fileRender: (file) => file.name }} />',
  'export default ({ fileRender }) => <p>{show({ fileRender })}</p>',
  'export default () => { useEffect(() => { widget.options.fileRender = String }); return <p /> }',
  `${A} { render() { return <p onClick={() => upload(this, { fileRender() {} })} /> } }`,
  'export const options = { serverRender: true }',
])('an option that is only named like a server method is left alone: %s', (source) => {
  expect(withoutServerCode({ path: 'a.tsx', source })).toEqual({ code: source, leaks: [] })
})

test("a package's server method is a failure, and goes once its folder is among the components", async () => {
  const site = project({
    'node_modules/ui/package.json':
      '{ "type": "module", "main": "index.js", "peerDependencies": { "preact": "*" } }',
    'node_modules/ui/index.js': "export { default } from './lib/card.js'\nexport * from './unused.js'",
    'node_modules/ui/unused.js': 'export class Unused { serverRender() {} }',
    'node_modules/ui/options.js': 'export default { fileRender: () => 1 }',
    'node_modules/ui/lib/card.js': `import { Component, h } from 'preact'\nimport options from '../options.js'
      export default class extends Component { serverRender() { return h('p', null, 'SECRET'.at(0)) } render() { return h('p', options) } }`,
    'components/x-a.js': "export { default } from 'ui'",
    'site/index.html': page('<x-a client:load />'),
  })
  expect((await site.build()).failures).toMatchObject([
    { file: 'node_modules/ui/lib/card.js', line: 3, message: expect.stringContaining('serverRender') },
  ])
  expect(await site.build('--components components --components node_modules/ui/lib')).toMatchObject({
    failures: [],
    warnings: [],
  })
  expect(Object.values(site.contents('dist')).join()).not.toContain('SECRET')
})

const island = (imported) => ({
  'site/index.html': page('<x-a client:load />'),
  'components/x-a.js': `import { read } from './_helper.js'\nexport default () => <b>{typeof read}</b>`,
  'components/_helper.js': `export { readFile as read } from '${imported}'`,
  'components/db.server.js': 'export const readFile = 1',
})
const CHAIN = 'components/x-a.js → components/_helper.js → '

test('an island that reaches a *.server.* module fails, with the chain', async () => {
  const { failures } = await project(island('./db.server.js')).build()
  expect(failures).toMatchObject([{ message: expect.stringContaining(`${CHAIN}components/db.server.js`) }])
})

test("an island that needs one of Node's modules fails, and one that has only imported it does not", async () => {
  const site = project({
    ...island('node:fs'),
    'components/_helper.js':
      "import { readFileSync } from 'node:fs'\nexport const read = () => readFileSync('a'), pure = 1",
  })
  expect((await site.build()).failures).toMatchObject([
    { file: 'components/_helper.js', line: 1, message: expect.stringContaining(`${CHAIN}node:fs`) },
  ])
  site.write({
    'components/x-a.js':
      "import { pure, read } from './_helper.js'\nexport default () => <b>{import.meta.env.SSR ? typeof read : pure}</b>",
  })
  expect(await site.build()).toMatchObject({ failures: [], warnings: [] })
})

test.each([
  'export default async () => <b>{"SECRET".length}</b>',
  'export default () => Promise.resolve(<b>{"SECRET".length}</b>)',
  'export default class { async render() { return <b>{"SECRET".length}</b> } }',
])('an async island fails, and its code is not published: %s', async (source) => {
  const site = project({
    'components/x-a.jsx': source,
    'site/index.html': '\n<x-a client:load />',
    'site/a.txt': '',
  })
  expect((await site.build()).failures).toMatchObject([
    { line: 2, message: expect.stringContaining('is async') },
  ])
  expect(site.list('dist')).toEqual(['a.txt'])
})

test('a server does not bundle an async component that is declared as an island', async () => {
  const site = project({ 'components/islands/x-a.jsx': 'export default async () => <b />' })
  expect(await site.cli('bundle')).toMatchObject({ code: 1, stderr: expect.stringContaining('is async') })
})
