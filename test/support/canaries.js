// Generated components that hold a canary string in each kind of declaration, under names that collide with others.
import fc from 'fast-check'

/** Each name is also a tag, a prop, a string, a type's member and another object's property in `render`. */
const NAMES = [
  'header',
  'password',
  'query',
  'input',
  'type',
  'title',
  'value',
  'label',
  'data',
  'length',
  'map',
]

/** Each kind gives code for the module (`top`) or the class (`member`), and an expression for the value (`read`). */
const PLAIN = {
  constant: (n, v) => ({ top: `const ${n} = ${v}`, read: n }),
  list: (n, v) => ({ top: `let ${n}_a = 1,\n  ${n} = ${v}`, read: n }),
  object: (n, v) => ({ top: `const ${n} = { a: ${v} }`, read: `${n}.a` }),
  property: (n, v) => ({
    top: `const ${n}s = { open: '', ${n}: ${v} } as const`,
    read: `${n}s.${n}`,
    shown: `${n}s.open`,
  }),
  pattern: (n, v) => ({ top: `const { a: [${n}] } = { a: [${v}] }`, read: n }),
  function: (n, v) => ({
    top: `/** Gives ${v}. */\nfunction ${n}(): string\nfunction ${n}() { return ${v} }`,
    read: `${n}()`,
  }),
  chain: (n, v) => ({ top: `const ${n}_b = ${v}\nconst ${n} = () => ${n}_b`, read: `${n}()` }),
  class: (n, v) => ({ top: `class ${n} { get() { return ${v} } }`, read: `new ${n}().get()` }),
  enum: (n, v) => ({ top: `enum ${n} { A = ${v} }`, read: `${n}.A` }),
  nested: (n, v) => ({ top: `if (String(1)) { var ${n} = ${v} }`, read: n }),
  import: (n, v, id) => ({
    top: `import { ${n} } from './_${id}'`,
    read: n,
    files: { [`_${id}.ts`]: `export const ${n} = ${v}` },
  }),
  method: (n, v) => ({ member: `${n}() { return ${v} }`, read: `this.${n}()` }),
  field: (n, v) => ({ member: `${n} = ${v};`, read: `this.${n}` }),
  arrow: (n, v) => ({ member: `${n} = () => ${v};`, read: `(this as any)['${n}']()` }),
  private: (n, v) => ({
    member: `private ${n} = ${v};`,
    read: `(() => { const { ${n} } = this; return ${n} })()`,
  }),
  hash: (n, v) => ({ member: `#${n} = ${v};`, read: `this.#${n}` }),
  getter: (n, v) => ({
    member: `get ${n}() { return ${v} }`,
    read: `(() => { const self = this; return self.${n} })()`,
  }),
  static: (n, v) => ({ member: `static ${n}_ = ${v};`, read: `Card.${n}_` }),
  staticMethod: (n, v) => ({
    member: `static ${n}_() { return ${v} }`,
    read: `(this.constructor as any).${n}_()`,
  }),
  inherited: (n, v) => ({ inBase: `${n}() { return ${v} }`, read: `super.${n}()` }),
}
/** The declarations that a statement fills, or that other code may read. */
const STUBBORN = {
  assigned: (n, v) => ({ inConstructor: `this.${n} = ${v}`, read: `this.${n}` }),
  filled: (n, v) => ({ top: `const ${n} = new Map();\n${n}.set(1, ${v})`, read: `${n}.get(1)` }),
  late: (n, v) => ({ top: `let ${n};\ntry { ${n} = ${v} } catch {}`, read: n }),
  exported: (n, v) => ({ top: `export const ${n} = ${v}`, read: n }),
  computed: (n, v) => ({
    member: `${n}_a() { return ${v} }`,
    read: `this.${n}_a()`,
    shown: `(this[\`${n}_\${state.other}\`] ?? '')`,
  }),
}
export const KINDS = { ...PLAIN, ...STUBBORN }

/** The kinds that are taken out if only the server reads them. Any other then fails the build. */
const REMOVED = ['constant', 'list', 'object', 'pattern', 'function', 'chain', 'class', 'enum', 'import']

export const fails = ({ kind, side }) => side === 'server' && !REMOVED.includes(kind)

const declaration = fc.record({
  kind: fc.constantFrom(...Object.keys(KINDS)),
  name: fc.constantFrom(...NAMES),
  /** Which side's code reads the canary. */
  side: fc.constantFrom('server', 'server', 'browser', 'both'),
})

export const declarations = fc.uniqueArray(declaration, {
  selector: ({ name }) => name,
  minLength: 3,
  maxLength: 8,
})

const collisions = (
  n,
) => `{[props.${n}, state.${n}, ({ ${n}: '' } as { ${n}: string; t?: typeof ${n} }).${n}]}
  <${n} hidden ${n}="${n}" />{[''].map((${n}) => ${n})}`

/** `secrets` are the canaries that only the server reads, and `text` is what the browser has to show. */
export function component(id, list) {
  const parts = list.map((each, index) => {
    const canary = `${each.side === 'server' ? 'SECRET' : 'PUBLIC'}_${id}_${index}_`
    return { ...each, canary, ...KINDS[each.kind](each.name, `'${canary}'`, `${id}_${index}`) }
  })
  const lines = (field) =>
    parts
      .flatMap((part) => part[field] ?? [])
      .join(';\n')
      .replaceAll(';;', ';')
  const reads = (other) => parts.filter(({ side }) => side !== other).map(({ read }) => read)
  const source = `import { Component } from 'preact'
${lines('top')};
class Base extends Component {
${lines('inBase')}
}
export default class Card extends Base {
constructor(props) { super(props); ${lines('inConstructor')} }
${lines('member')}
serverRender() { return <div id="${id}">{[${reads('browser')}].join().length}</div> }
render(props, state) {
  return <div id="${id}">{[${[...reads('server'), ...parts.flatMap(({ shown }) => shown ?? [])]}]}${parts.map(({ name }) => collisions(name)).join('')}</div>
}
}`
  return {
    source,
    files: Object.assign({}, ...parts.map(({ files }) => files)),
    secrets: parts.filter(({ side }) => side === 'server').map((part) => ({ ...part, fails: fails(part) })),
    text: parts.flatMap(({ side, canary }) => (side === 'server' ? [] : canary)).join(''),
  }
}

/** A text with all that it holds in base 64 or in percent escapes, however deep. */
export function decodedFully(text) {
  const inner = Array.from(text.matchAll(/base64,([\w+/=]+)/g), ([, data]) =>
    decodedFully(Buffer.from(data, 'base64').toString()),
  )
  return [
    text.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16))),
    ...inner,
  ].join('\n')
}
