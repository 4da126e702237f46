import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { expect, test } from 'vitest'
import { readSchema } from '../../src/compile/components/types/index.js'
import { Modules } from '../../src/compile/components/types/modules.js'
import { installed, project, run } from '../support/project.js'

const { getLanguageService, newHTMLDataProvider, TextDocument } = createRequire(import.meta.url)(
  'vscode-html-languageservice',
)

/** Such as `a: number, b?: unknown, …`, where the dots mean that it takes others too. */
function describeProps(path, exportName = 'default') {
  const modules = new Modules()
  const { props, open } = readSchema(modules.read(path), exportName)
  const kinds = ({ literals, items: _, ...rest }) => [...Object.keys(rest), ...literals].join('|')
  return [
    ...props.map(
      ({ name, required, type }) => `${name}${required ? '' : '?'}: ${type ? kinds(type) : 'unknown'}`,
    ),
    ...(open ? ['…'] : []),
  ].join(', ')
}

const PREACT =
  "import type { FunctionComponent, JSX, ComponentChildren } from 'preact'\nimport { Component } from 'preact'\nimport { memo, forwardRef, type FC } from 'preact/compat'\n"
const SHARED = {
  'types/index.ts': "export * from './base.js'\nexport type Size = 's' | 'm'",
  'types/base.ts': 'export interface Base { id: number }',
  'inner.tsx': 'export const Inner = (props: { a: number }) => null',
  'documented.js': `/** @typedef {{ z: number }} Other */
    /**
     * @typedef {Object} Props
     * @property {number} a The size {in pixels}.
     * @property {boolean=} b
     * @property {import('./types').Size} size
     */
    /** @param {Props} props */
    export default function A(props) {}`,
  'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }',
  'package.json': '{ "imports": { "#inner": "./inner.tsx" } }',
  'node_modules/kit/package.json': '{ "exports": { "types": "./index.d.ts", "default": "./index.js" } }',
  'node_modules/kit/index.d.ts': `import * as React from 'react'
    export * as Parts from './parts.js'
    declare const Slider: React.ForwardRefExoticComponent<{ max?: number } & React.RefAttributes<HTMLElement>>
    declare function Dial(props: { on: boolean }): null
    type Control<P> = import('react').MemoExoticComponent<(props: P) => null>
    declare const Knob: Control<{ turns: number }>
    export { Dial, Knob, Slider }`,
  'node_modules/kit/parts.d.ts':
    'declare const Part: (p: { step: number }) => null\nexport declare const Root: typeof Part',
  'node_modules/old/index.js': 'exports.Old = () => null',
  'node_modules/@types/old/index.d.ts': 'export function Old(props: { n: number }): null',
}

test.each([
  [
    'export default ({ a }: { a: number; b?: string; c: boolean }) => a',
    'a: number, b?: string, c: true|false',
  ],
  [
    'interface P { a: number[]; b: Record<string, 1>; c: { d: 1 } }\nexport default function A(p: P) {}',
    'a: array, b: object, c: object',
  ],
  [
    "import type { Base, Size } from './types'\ninterface P extends Base { s?: Size }\nexport default (p: P) => 1",
    'id: number, s?: s|m',
  ],
  [
    "import { Base } from './types/index.js'\ntype P = Base & { a: 1 | 2 }\nconst A = (p: P) => 1\nexport default A",
    'id: number, a: 1|2',
  ],
  ['const A: FunctionComponent<{ a: number }> = ({ a = 1 }) => null\nexport { A as default }', 'a?: number'],
  [
    "import React from 'react'\nconst A: React.FC<{ a: number | 'auto' }> = () => null\nexport default memo(A)",
    'a: number|auto',
  ],
  ['export default memo<{ a: number }>(({ a }) => null)', 'a: number'],
  ['export default forwardRef<HTMLElement, { a?: boolean }>((p, ref) => null)', 'a?: true|false'],
  ['export default class extends Component<{ a: number }, { b: string }> { render() {} }', 'a: number'],
  ['export default class extends Component<{ a: number }> { static load() {} }', 'a?: number'],
  ['export default class extends Component { render({ a = 1 }) {} }', 'a?: number, …'],
  [
    'interface P extends JSX.HTMLAttributes<HTMLElement> { a: number }\nexport default ({ tabIndex = 0 }: P) => 1',
    'a: number, tabIndex?: number, …',
  ],
  [
    "export default (p: Omit<JSX.IntrinsicElements['a'], 'a'> & { a: number | string }) => 1",
    'a: number|string, …',
  ],
  [
    "type P = { a: number; b: number; c: number }\nexport default (p: Partial<Pick<P, 'a'>> & Readonly<Omit<P, 'a' | 'c'>>) => 1",
    'a?: number, b: number',
  ],
  [
    "export default (p: { k: 'a'; n: number } | { k: 'b'; n: string; m: number }) => 1",
    'k: a|b, n: number|string, m?: number',
  ],
  ['type T = number\nexport default <T,>(p: { a: T; b: T[] }) => 1', 'a?: unknown, b: array'],
  [
    'type Box<T> = { a: T }\nenum E { A = "a", B = "b" }\nexport default (p: Box<number> & { e: E }) => 1',
    'a: number, e: a|b',
  ],
  [
    'export default (p: { a: Date; b: () => 1; c: any; d: {}; e: number | (string & {}); f: { length: number }; children: ComponentChildren }) => 1',
    'a?: unknown, b?: unknown, c?: unknown, d?: unknown, e?: unknown, f?: unknown, children?: unknown',
  ],
  ["import type { P } from 'elsewhere'\nexport default ({ a = 1 }: P) => 1", 'a?: number, …'],
  [
    "import type { Record } from 'elsewhere'\nexport default (p: { a: Record<1, 1>; b: number | undefined }) => 1",
    'a?: unknown, b?: number',
  ],
  ["import { connect } from 'elsewhere'\nexport default connect((p: { a: number }) => 1)", '…'],
  ["export { Inner as default } from './inner'", 'a: number'],
  ['type P = { a: P; b: P[] } & P\nexport default (p: P) => 1', 'a?: unknown, b: array, …'],
  [
    "export default ({ a = -1, b = '', c = false, d = [], e = {}, f = null, g, 'h-i': h = 1 }) => 1",
    'a?: number, b?: string, c?: true|false, d?: array, e?: object, f?: unknown, g?: unknown, h-i?: number',
  ],
  ['export default function A({ a = 1, ...rest } = {}) {}', 'a?: number, …'],
  [
    '/** @param {{ a?: number | string }} props */\nexport default function A({ a = 1 }) {}',
    'a?: number|string',
  ],
  [
    '/**\n * @param {object} props\n * @param {number} [props.a] The size.\n */\nexport default function A({ a }) {}',
    'a?: number',
  ],
  ["/** @type {import('x').C} */\nconst A = ({ a = 1 }) => 1\nexport default A", 'a?: number, …'],
  ["export { Inner as default } from '@/inner'", 'a: number'],
  ["export { Inner as default } from '#inner'", 'a: number'],
  ["export { Slider as default } from 'kit'", 'max?: number, …'],
  ["export { Dial as default } from 'kit'", 'on: true|false'],
  ["export { Knob as default } from 'kit'", 'turns: number'],
  ["export { Old as default } from 'old'", 'n: number'],
  ["import * as Kit from 'kit'\nexport default Kit.Parts.Root", 'step: number'],
  [
    "import type { ComponentProps } from 'preact'\nimport { Parts } from 'kit'\nexport default ({ b = 1 }: ComponentProps<typeof Parts.Root>) => 1",
    'step: number, b?: number',
  ],
  [
    "const Local = (p: { a: number; b: 1 }) => 1\nexport default (p: Omit<React.ComponentProps<typeof Local>, 'b'>) => 1",
    'a: number',
  ],
  [
    "interface P { n: number; m: P['n']; o: P['o'] | P['n'] }\nexport default (p: P) => 1",
    'n: number, m: number, o?: unknown',
  ],
  [
    'const a = [1, 2] as const, b = [1, 2], c: boolean[] = [], d = { s: 0, 2: 0 }\nexport default (p: { a: typeof a[number]; b: (typeof b)[number]; c: (typeof c)[number]; d: keyof typeof d }) => 1',
    'a: 1|2, b: number, c: true|false, d: s|2',
  ],
  ["export { default } from './documented.js'", 'a: number, b?: true|false, size: s|m'],
  [
    "/** @type {import('preact').FunctionComponent<import('./documented.js').Other>} */\nconst A = () => 1\nexport default A",
    'z: number',
  ],
  ['module.exports = ({ a = 1 }) => 1', 'a?: number'],
])('%s', (source, expected) => {
  const site = project({ ...SHARED, 'a.tsx': PREACT + source })
  expect(describeProps(site.path('a.tsx'))).toBe(expected)
})

const components = {
  'components/x-chart.tsx': `interface Props {
      /** How the rows are drawn. */
      kind?: 'bar' | 'line'
      rows: { a: number }[]
      maxItems?: number
      open?: boolean
      zip?: string | number
    }
    /** Draws rows. */
    export default (props: Props) => JSON.stringify(props).replaceAll('"', "'")`,
  'components/x-count.jsx': 'export default ({ start = 0 }) => start + 1',
  'components/x-tabs.tsx': `export default function Tabs({ tabs }: { tabs: { label: string; badge?: number }[] }) {
      return <>{tabs.map(({ badge = 0 }) => badge + 1)}</>
    }
    Tabs.collect = { tabs: 'x-tab' }`,
}

test('attributes become the props that are declared', async () => {
  const cases = [
    ['<x-count start="3"/>', '4'],
    ['<x-count bind:start="3"/>', '4'],
    [
      `<x-chart rows='[{"a":1}]' max-items="2" open zip="007"/>`,
      "{'rows':[{'a':1}],'maxItems':2,'open':true,'zip':'007'}",
    ],
    ['<x-chart rows=[] :maxitems=3 open="" zip></x-chart>', "{'rows':[],'maxItems':3,'open':true,'zip':''}"],
    ['<x-chart rows=[] open="false" markdown="1"/>', "{'rows':[],'open':false,'markdown':'1'}"],
    ['<x-tabs><x-tab label="a" badge="2"/></x-tabs>', '3'],
  ]
  expect(
    await project(components).cli('render', { input: cases.map(([source]) => source).join('\n') }),
  ).toMatchObject({
    stdout: cases.map(([, output]) => output).join('\n'),
    stderr: '',
  })
})

test('competent types gives VS Code and TypeScript the tags, props and choices', async () => {
  const site = project({
    ...components,
    'tsconfig.json': JSON.stringify({
      compilerOptions: {
        module: 'preserve',
        strict: true,
        noEmit: true,
        jsx: 'react-jsx',
        jsxImportSource: 'preact',
      },
    }),
    'use.tsx': `export const good = [<x-chart rows={[]} kind="bar" client:load />, <x-count start={1} />, <x-tabs><x-tab label="a">a</x-tab></x-tabs>]
      // @ts-expect-error
      export const choice = <x-chart rows={[]} kind="pie" />
      // @ts-expect-error
      export const missing = <x-chart />
      // @ts-expect-error
      export const type = <x-count start="1" />`,
  }).link('competent', 'preact')
  expect(await site.cli('types')).toMatchObject({ code: 0 })
  expect(await run(`${installed('typescript')}/bin/tsc`, [], { cwd: site.dir })).toMatchObject({
    code: 0,
    stdout: '',
  })

  const data = JSON.parse(readFileSync(site.path('competent.html-data.json')))
  const service = getLanguageService({ customDataProviders: [newHTMLDataProvider('competent', data)] })
  const offered = (text) => {
    const document = TextDocument.create('a.html', 'html', 0, text)
    const { items } = service.doComplete(
      document,
      document.positionAt(text.length),
      service.parseHTMLDocument(document),
    )
    return Object.fromEntries(items.map(({ label, documentation }) => [label, documentation?.value]))
  }
  expect(offered('<x-')).toMatchObject({ 'x-chart': 'Draws rows.', 'x-tab': undefined })
  expect(offered('<x-chart ')).toMatchObject({
    kind: 'How the rows are drawn.',
    'max-items': undefined,
    'client:visible': undefined,
  })
  expect(Object.keys(offered('<x-chart kind="'))).toEqual(['bar', 'line'])

  site.write({ 'competent-tags.d.ts': 'mine' })
  expect([(await site.cli('types')).code, site.read('competent-tags.d.ts')]).toEqual([2, 'mine'])
})

test.each(['Array', 'ReadonlyArray'])('%s<T>[number] is T', (name) => {
  const site = project({
    'a.tsx': `type List = ${name}<number>\nexport default (props: { a: List[number] }) => null`,
  })
  expect(describeProps(site.path('a.tsx'))).toBe('a: number')
})

test("a listed barrel's export stays the barrel's if it comes from a package, whose files only the bundler can choose", () => {
  const site = project({
    'index.js': "export { Own } from './own.js'\nexport { Kit } from 'kit'",
    'own.js': 'export const Own = () => null',
    'node_modules/kit/package.json':
      '{ "type": "module", "exports": { "browser": "./browser.js", "default": "./index.js" } }',
    'node_modules/kit/index.js': 'export const Kit = () => null',
    'node_modules/kit/browser.js': 'export const Kit = () => null',
  })
  const barrel = new Modules().read(site.path('index.js'))
  expect(['Own', 'Kit'].map((name) => barrel.originOf(name).path)).toEqual(
    ['own.js', 'index.js'].map(site.path),
  )
})
