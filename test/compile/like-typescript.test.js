// The oracle for the type reader: on generated prop types, its verdict is the TypeScript compiler's.
import { resolve } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readSchema } from '../../src/compile/components/types/index.js'
import { Modules } from '../../src/compile/components/types/modules.js'
import { project, run } from '../support/project.js'

const oneOf = fc.constantFrom
/** Each generator gives a function that takes `declare`, and writes a type. `declare` names a declaration in another file. */
const apply = (forms, ...parts) =>
  fc.tuple(oneOf(...forms), ...parts).map(
    ([form, ...inner]) =>
      (declare) =>
        form(...inner.map((each) => each(declare)), declare),
  )
const alias = (type, declare) => declare((name) => `type ${name} = ${type}`)
const SIMPLE = [
  'string',
  'number',
  'boolean',
  "'a'",
  "'a' | 'b'",
  '1 | -2',
  'true',
  'string | undefined',
  "number | 'auto' | null",
]

const { holder } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3, withCrossShrink: true },
    apply([
      ...SIMPLE.map((type) => () => type),
      (declare) => `(typeof ${declare((name) => `const ${name} = ['x', 2] as const`)})[number]`,
      (declare) => `keyof typeof ${declare((name) => `const ${name} = { x: 1, 'y-z': 2 }`)}`,
    ]),
    apply(
      [
        alias,
        (type) => `(${type})[]`,
        (type) => `ReadonlyArray<${type}>`,
        (type) => `Record<string, ${type}>`,
        (type) => `{ link: ${type} }`,
        (type) => `{ [name: string]: ${type} }`,
        (type) => `Readonly<(${type})[]>`,
        (type) => `((${type})[])[number]`,
        (type, declare) => `${declare((name) => `type ${name}<T> = T`)}<${type}>`,
      ],
      tie('value'),
    ),
    apply([(a, b) => `${a} | ${b}`], tie('value'), tie('value')),
    tie('holder'),
    apply([(type) => `(${type})['p']`], tie('holder')),
  ),
  /** An object type that has the member `p`. */
  holder: fc.oneof(
    { maxDepth: 3 },
    apply(
      [
        (type) => `{ p: ${type}; q: 1 }`,
        (type) => `{ p?: ${type}; q?: 1 }`,
        (type, declare) => declare((name) => `interface ${name} { p: ${type} }`),
      ],
      tie('value'),
    ),
    apply(
      [
        alias,
        ...['Partial', 'Required', 'Readonly'].map((name) => (type) => `${name}<${type}>`),
        (type) => `Pick<${type}, 'p'>`,
        (type) => `Omit<${type}, 'q'>`,
        (type) => `${type} & { r: number }`,
        (type, declare) => {
          const base = alias(type, declare)
          return declare((name) => `interface ${name} extends ${base} {}`)
        },
      ],
      tie('holder'),
    ),
    fc.tuple(oneOf(...SIMPLE), oneOf('?', '')).map(
      ([type, mark]) =>
        () =>
          `{ p${mark}: ${type} } & { p?: string | number | boolean }`,
    ),
  ),
}))

const COMPONENTS = [
  (type) => `(props: ${type}) => null`,
  (type) => `memo((props: ${type}) => null)`,
  (type) => `forwardRef<HTMLElement, ${type}>(() => null)`,
  (type) => `(() => null) as FunctionComponent<${type}>`,
  (type) => `class extends Component<${type}> { render() { return null } }`,
]

const VERDICT = `
  type Same<A, B> = [A, B] extends [B, A] ? true : false
  type Has<T> = [T] extends [never] ? false : true
  type Verdict<T, Plain> = [
    Same<Extract<T, string | number | boolean>, Plain>,
    Has<Extract<T, readonly unknown[]>>,
    Has<Exclude<Extract<T, object>, readonly unknown[]>>,
    undefined extends T ? false : true,
  ]`

test("each verdict is the compiler's, and none is unknown", async () => {
  const declarations = []
  const declare = (write) => {
    const name = `D${declarations.length}`
    declarations.push(`export ${write(name)}`)
    return name
  }
  const sample = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 600) }
  const types = fc.sample(holder, sample).map((write) => write(declare))
  const imports = `import { ${declarations.map((_, index) => `D${index}`)} } from './declared'`
  const site = project({
    'declared.ts': declarations.join('\n'),
    'components.ts': `import { Component, type FunctionComponent } from 'preact'\nimport { forwardRef, memo } from 'preact/compat'\n${imports}
      ${types.map((type, index) => `export const C${index} = ${COMPONENTS[index % COMPONENTS.length](type)}`).join('\n')}`,
    'tsconfig.json': JSON.stringify({
      compilerOptions: { strict: true, noEmit: true, module: 'preserve', types: [] },
      files: ['check.ts'],
    }),
  })
  const module = new Modules().read(site.path('components.ts'))
  const props = types.map((_, index) =>
    readSchema(module, `C${index}`).props.find(({ name }) => name === 'p'),
  )
  expect(types.filter((_, index) => !props[index]?.type)).toEqual([])

  const checks = props.map(
    ({ required, type: { string, number, array = false, object = false, literals } }, index) => {
      const plain = [
        string && 'string',
        number && 'number',
        ...literals.map((each) => JSON.stringify(each)),
        'never',
      ].filter(Boolean)
      return `export const v${index}: Verdict<(${types[index]})['p'], ${plain.join(' | ')}> = [true, ${array}, ${object}, ${required}]`
    },
  )
  site.write({ 'check.ts': [...checks, imports, VERDICT].join('\n') })
  const { code, stdout } = await run(resolve('node_modules/.bin/tsc'), [], { cwd: site.dir })
  const wrong = Array.from(stdout.matchAll(/^check.ts\((\d+)/gm), ([, line]) => checks[line - 1])
  expect([code, wrong.sort((a, b) => a.length - b.length).slice(0, 5), code && stdout.slice(0, 300)]).toEqual(
    [0, [], 0],
  )
})
