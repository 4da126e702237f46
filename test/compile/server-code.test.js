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
  `const gone1 = 1, kept1 = 2, kept2 = 3\nclass A { #gone2 = gone1\n gone3() { return this.#gone2 }\n kept3() { return kept1 }
   componentDidMount() { kept2 }\n serverRender() { return this.gone3() + this.kept3() + this.render() }
   render() { return this.kept3() } }\nexport default A`,
  `export default class { componentDidMount() { kept1 }\n componentWillMount() { kept2 }\n render() {}
   serverRender() { this.componentDidMount(this.componentWillMount) } }`,
  `const Kept1 = () => 1, kept2 = 2, kept3 = 3\nclass Kept4 { render() { return kept3 } }\nclass Gone1 { render() { return gone2 } }\nconst gone2 = 1
   export default class { serverRender() { return [Kept1, kept2, Kept4, Gone1] } render() { return <Kept1 a={{ kept2 }}><Kept4 /></Kept1> } }`,
  `import { gone1 } from 'gone'\nfunction A() { return 'kept' }\nA.prototype.serverRender = () => gone1\nexport default A`,
  `const gone1 = 1, Kept1 = class { serverRender() { return gone1 }\n render() {} }\nexport default Kept1`,
  `// gone\nconst gone1 = 1\nconst config = { kept1: 1, gone2: gone1 }\nclass A {\n/** gone */\n static gone3 = 1 // gone
   serverRender() { return config.gone2 + A.gone3 } render() { return config.kept1 } }\nexport default A`,
  `import { Component } from 'preact'\nclass Base extends Component { gone1() {} kept1() {} }
   export default class extends Base { serverRender() { this.gone1(this.kept1) } render() { const { kept1 } = this; return kept1 } }`,
  `export default function make(kept1) { const gone1 = 1\n return class { serverRender() { return gone1 } render() { return kept1 } } }`,
  `/** @jsx kept1 */\nimport { kept1 } from 'a'\nexport default class { serverRender() { return kept1() } render() { return <b /> } }`,
  `const gone1 = 1\nexport default class A { render() {} }\nObject.assign(A.prototype, { serverRender() { return gone1 }, kept1: 1 })`,
  `const gone1 = 1\nfunction Kept1() {}\nvar kept2 = Kept1.prototype\nkept2.render = () => {}\nkept2.serverRender = () => gone1\nexport default Kept1`,
  `const gone1 = 1\nexport default function A() {}\nA.prototype = { serverRender() { return gone1 }, kept1: 1 }`,
  `const gone1 = 1\nexport default class Kept1 {}\n;(Kept1.prototype.serverRender as unknown) = () => gone1`,
  `export class Base { kept1() {} private gone1() {} serverRender() { this.kept1(this.gone1()) } }`,
])('only what server code alone uses is taken out of %s', (source) => {
  const result = withoutServerCode({ path: 'a.tsx', source }).code
  expect(parse('a.tsx', result).errors).toEqual([])
  expect(result).not.toMatch(/gone|(?:server|file)Render/i)
  expect(new Set(result.match(/kept\d*/gi))).toEqual(new Set(source.match(/kept\d*/gi)))
  expect(result.split('\n').length).toBe(source.split('\n').length)
})

const A = 'export default class A'
test.each([
  [
    `${A} { constructor() { this.pass = 1 } serverRender() { this.pass } render() {} }`,
    'pass',
    'the constructor sets it',
  ],
  [
    `${A} { constructor(private pass = 1) {} serverRender() { this.pass } render() {} }`,
    'pass',
    'the constructor sets it',
  ],
  [
    `const client = new Map()\nclient.set(1)\n${A} { serverRender() { client } render() {} }`,
    'client',
    'the statement on line 2',
  ],
  [
    `${A} { tab_a() {} other() {} serverRender() { this.tab_a(this.other) }\nrender() { this['tab_' + t]() } }`,
    'tab_a',
    'line 2 reads a member by a computed name',
  ],
  [
    `${A} { pass = 1; serverRender() { this.pass } render() { show(this) } }`,
    'pass',
    'line 1 hands its object to other code',
  ],
  [
    `${A} { pass = 1; serverRender() { load(this) } render() {} }`,
    'pass',
    'line 1 hands its object to other code',
  ],
  [
    'class Upload { fileRender() {} }\nexport default () => new Upload().fileRender()',
    'fileRender',
    'line 2 hands its object to other code',
  ],
  [`export const pass = 1\n${A} { serverRender() { pass } render() {} }`, 'pass', 'it is exported'],
  [`const pass = 1\nexport { pass }\n${A} { serverRender() { pass } render() {} }`, 'pass', 'it is exported'],
  [
    `const pass = 1\nconst dead = () => pass\n${A} { serverRender() { pass } render() {} }`,
    'pass',
    'dead, which nothing uses,',
  ],
  [
    `const [a, pass] = [1, 2]\n${A} { serverRender() { pass } render() { a } }`,
    'pass',
    'it is declared together',
  ],
  [
    `import B from './b'\n${A} extends B { pass() {} serverRender() { this.pass } render() {} }`,
    'pass',
    'the class that its class extends',
  ],
  [
    `${A} { serverRender() {} render() { this.serverRender() } }`,
    'serverRender',
    'code that runs in the browser calls it',
  ],
])('what cannot be taken out of %s stays, with a warning', (source, name, reason) => {
  const { code, leftovers } = withoutServerCode({ path: 'a.tsx', source })
  expect(code).toContain(name)
  expect(leftovers.map(({ problem }) => problem)).toEqual([
    expect.stringMatching(new RegExp(`^${name} is for the server.* because ${reason}.*\\*\\.server\\.\\*`)),
  ])
})

test('a member that a subclass in another file uses stays, with a located warning', async () => {
  const site = project({
    'components/x-a.jsx': `import { Component } from 'preact'
      export default class extends Component {
        label() { return 'the label' }
        query() { return 'the secret' }
        serverRender() { return this.label() + this.query().length }
        render() { return null }
      }`,
    'components/x-b.jsx':
      "import A from './x-a'\nexport default class extends A { render() { return this.label() } }",
    'site/index.html': page('<x-b client:load />'),
  })
  expect((await site.build()).warnings).toMatchObject([
    {
      file: 'components/x-a.jsx',
      line: 3,
      column: 9,
      message: expect.stringContaining('components/x-b.jsx may use it'),
    },
  ])
  expect(
    Object.values(site.contents('dist'))
      .join()
      .match(/the (?:secret|label`)/g),
  ).toEqual(['the label`'])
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
  'export const add = (prototype) => { prototype.serverRender = () => {} }',
  `export default function make() { class A { render() { return <p /> } }\nreturn mix(A, { serverRender() { return <p /> } }) }`,
])('what may define a server method indirectly stays, with a warning: %s', (source) => {
  const { code, leftovers } = withoutServerCode({ path: 'a.tsx', source })
  expect(code).toBe(source)
  expect(leftovers).toMatchObject([{ problem: expect.stringMatching(/^serverRender goes to the browser/) }])
  expect(source.slice(leftovers[0].offset)).toMatch(/^[\w.['`]*serverRender/)
})

test.each([
  `const names = ['serverRender', 'fileRender'], name = 'serverRender'\nexport default () => <a title="serverRender">{names}{name}</a>`,
  `export default ({ of }) => [of.serverRender, of['fileRender'], 'serverRender' in of, of.text.replace('serverRender', '')]`,
  `const name = 'serverRender'\nexport default ({ of }) => { const { [name]: a, b = of.fileRender } = of; return [of[name], a, b] }`,
  `${A} { render() {} }\nA.prototype.serverRender = A.prototype.fileRender = () => {}`,
])('a mention that leaves no server method gets no warning: %s', (source) => {
  expect(withoutServerCode({ path: 'a.tsx', source }).leftovers).toEqual([])
})

test.each([
  'export default () => <Upload options={{ fileRender: (file) => file.name }} />',
  'export default ({ fileRender }) => <p>{show({ fileRender })}</p>',
  'export default () => { useEffect(() => { widget.options.fileRender = String }); return <p /> }',
  `${A} { render() { return <p onClick={() => upload(this, { fileRender() {} })} /> } }`,
  'export const options = { serverRender: true }',
])('an option that is only named like a server method is left alone: %s', (source) => {
  expect(withoutServerCode({ path: 'a.tsx', source })).toEqual({ code: source, leftovers: [] })
})

test('a class that another file instantiates keeps its methods', () => {
  const source = 'export class Upload { fileRender() {} }'
  const importer = { path: 'b.js', source: "import { Upload } from './a'\nnew Upload().fileRender()" }
  expect(withoutServerCode({ path: 'a.js', source }, [importer])).toMatchObject({
    code: source,
    leftovers: [{ problem: expect.stringContaining('b.js may use it') }],
  })
})

test("a package's server method gets a warning, and goes once its folder is among the components", async () => {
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
  expect((await site.build()).warnings).toMatchObject([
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

test("an island that reaches one of Node's modules gets a warning", async () => {
  expect(await project(island('node:fs')).build()).toMatchObject({
    failures: [],
    warnings: [{ message: expect.stringContaining(`${CHAIN}node:fs`) }],
  })
})

const reading = (server, browser, members = '') =>
  `${A} { ${members}\nserverRender() { return ${server} }\nrender() { return ${browser} } }`
const METHODS =
  "const c = { url: 'u', token: 't', link() { return this.url }, search() { return this.token } }\n"
const NESTED = "const c = { api: { url: 'u', token: 't' } }\n"

test.each([
  [NESTED + reading('c.api.token', 'c.api.url'), ['c.api.token']],
  [NESTED + reading('connect(c.api)', 'c.api.url'), ['c.api']],
  [NESTED + reading('c.api.token.trim()', 'show(c.api)'), ['c.api.token']],
  [`${NESTED}const { api } = c\n${reading('api.token', 'api.url')}`, ['c.api.token']],
  [
    NESTED + reading('(() => { const { api: { token } } = c; return token })()', 'c.api.url'),
    ['c.api.token'],
  ],
  [`const c = Object.freeze({ url: 'u', token: 't' })\n${reading('c.token', 'c.url')}`, ['c.token']],
  [`const token = 't', c = Object.freeze({ url: 'u', token })\n${reading('token', 'c.url')}`, ['token']],
  [reading('A.c.token', 'A.c.url', "static c = { url: 'u', token: 't' }"), ['c.token']],
  [reading('this.#c.token', 'this.#c.url', "#c = { url: 'u', token: 't' }"), ['#c.token']],
  [`import c from './config.json'\n${reading('c?.token', 'c.url')}`, ['c.token']],
  [
    `const load = () => ({ url: 'u', token: 't' })\n${reading('load().token', 'load().url')}`,
    ['load().token'],
  ],
  [`const keys = ['u', 't']\n${reading('keys[1]', 'keys[0]')}`, ['keys.1']],
  [METHODS + reading('c.token', 'c.link()'), ['c.token']],
  [METHODS + reading('c.search()', 'c.link()'), ['c.search()']],
  [`import c from './config.js'\n${reading('c.token', "c.get('url')")}`, ['c.token']],
  [
    `const c = { api: { token: 't', keys() {} } }\n${reading('c.api.token', 'c.api.keys()')}`,
    ['c.api.token'],
  ],
  [METHODS + reading('c.url', 'c.link()'), []],
  [NESTED + reading('c.api.url.length', 'c.api.url'), []],
  [NESTED + reading('c.api.token', 'c.api[this.props.name]'), []],
  [`const c = { url: 'u', token: 't' }\n${reading('c.token + send(c)', 'c.url')}`, []],
  [`const list = [1]\n${reading('list.length + list[0]', 'list.map(String)')}`, []],
  [`const url = 'u', c = { a: { url } }\n${reading('url', 'c.a.url')}`, []],
  [`import * as all from 'preact'\nconst f = () => 1\n${reading('all.h(f())', 'all.render(f())')}`, []],
  [reading('this.props.a + A.b()', 'this.props.b', 'static b() {}'), []],
])('what only the server reads of a value that stays is a hint: %s', (source, expected) => {
  const { leftovers } = withoutServerCode({ path: 'a.tsx', source })
  const hints = leftovers.filter(({ isHint }) => isHint)
  expect(hints.map(({ problem }) => /reads (.*?),/.exec(problem)[1])).toEqual(expected)
})

test('a hint is located, printed and listed, and fails no strict build', async () => {
  const site = project({
    'components/x-a.jsx': NESTED + reading('c.api.token', 'c.api.url'),
    'site/index.html': page('<x-a client:load />'),
  })
  const message = expect.stringMatching(
    /^components.x-a.jsx:3:25: Only the server reads c.api.token.*\*.server.\* file/,
  )
  expect(await site.build()).toMatchObject({
    warnings: [],
    hints: [{ file: 'components/x-a.jsx', line: 3, column: 25, count: 1, message }],
  })
  for (const command of ['build --strict', 'check'])
    expect(await site.cli(command)).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/^hint components/),
    })
})
