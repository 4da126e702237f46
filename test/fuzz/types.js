// The type reader: no source stops it, and it never denies a string to a type that takes one.
import assert from 'node:assert/strict'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import fc from 'fast-check'
import { readSchema } from '../../build/compile/components/types/index.js'
import { Modules } from '../../build/compile/components/types/modules.js'

const folder = mkdtempSync(join(tmpdir(), 'competent-fuzz-'))
const path = join(folder, 'x-a.tsx')

/** Each type comes with whether it takes any string. */
const { type } = fc.letrec((tie) => ({
  type: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(
      ...['string', 'any', 'unknown', '{}', 'Text', 'Foreign', 'Same<string>', 'string & {}', 'Box["s"]'].map(
        (text) => [text, true],
      ),
      ...['number', 'boolean', '"a"', '1', 'null', 'Loop', 'Box', 'Box["n"]', '() => void'].map((text) => [
        text,
        false,
      ]),
    ),
    fc.tuple(tie('type'), tie('type')).map(([a, b]) => [`(${a[0]}) | (${b[0]})`, a[1] || b[1]]),
    tie('type').map(([text]) => [`(${text})[]`, false]),
    tie('type').map(([text]) => [`{ a: ${text} }`, false]),
    ...['Same', 'Readonly', 'NonNullable', 'Partial'].map((name) =>
      tie('type').map(([text, takes]) => [`${name}<${text}>`, takes]),
    ),
  ),
}))

const DECLARED = `import type { Foreign } from 'elsewhere'
  type Text = string; type Same<T> = T; type Loop = Loop[] | Other; type Other = Loop
  interface Box { s: string; n: number }; interface Round extends Round { q?: number }`
const form = fc.constantFrom(
  'export default (p: { v: % }) => 1',
  'interface P extends Round { v?: % }\nexport default function A({ v = 0 }: P) {}',
  'type P<T> = { v: T }\nconst A: FC<P<%>> = () => 1\nexport default memo(A)',
  'export default class extends Component<Omit<{ v: number }, "v"> & { v: % }> {}',
  'export default (p: { k: 1; v: number } | { k: 2; v: % }) => 1',
  'export default <Box extends %>(p: { v: Box }) => 1',
)

function read(source) {
  writeFileSync(path, source)
  const modules = new Modules()
  return readSchema(modules.read(path), 'default')
}

export const input = fc.tuple(form, type, fc.nat(), fc.nat(20))

export async function check([written, [text, takesString], at, length]) {
  const source = `${DECLARED}\n${written.replace('%', text)}`
  const found = read(source).props.find(({ name }) => name === 'v')?.type
  assert.ok(!takesString || !found || found.string, `it is read as ${JSON.stringify(found)}`)
  read(source.slice(0, at % source.length) + source.slice((at % source.length) + length))
}

export const piece = fc.constantFrom(
  '| Loop',
  '| "a"',
  '& Box',
  '| Box',
  '& Round',
  '| Same<Other>',
  '& { v: Loop }',
)
export const run = (text) => read(`${DECLARED}\ntype T = Box ${text}\nexport default (p: T & { w: T }) => 1`)
export const close = () => rmSync(folder, { recursive: true })
