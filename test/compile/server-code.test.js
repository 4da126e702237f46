import { expect, test } from 'vitest'
import { withoutServerCode } from '../../src/compile/browser/server-code.ts'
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
  `const Kept1 = () => 1, kept2 = 2, kept3 = 3\nclass Kept4 { render() { return kept3 } }\nclass Gone1 { render() { return gone2 } }\nconst gone2 = 1
   export default class { serverRender() { return [Kept1, kept2, Kept4, Gone1] } render() { return <Kept1 a={{ kept2 }}><Kept4 /></Kept1> } }`,
  `import { gone1 } from 'gone'\nfunction A() { return 'kept' }\nA.prototype.serverRender = () => gone1\nexport default A`,
  `const gone1 = 1, Kept1 = class { serverRender() { return gone1 }\n render() {} }\nexport default Kept1`,
  `export class Base { kept1() {} private gone1() {} serverRender() { this.kept1(this.gone1()) } }`,
])('only what server code alone uses is taken out of %s', (source) => {
  const result = withoutServerCode('a.tsx', source)
  expect(parse('a.tsx', result).errors).toEqual([])
  expect(result).not.toMatch(/gone|(?:server|file)Render/i)
  expect(new Set(result.match(/kept\d*/gi))).toEqual(new Set(source.match(/kept\d*/gi)))
  expect(result.split('\n').length).toBe(source.split('\n').length)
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
