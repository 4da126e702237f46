/** What `useMeta()` gives a component. */
import { EMIT_IN_ISLAND, type Meta, type MetaMethods } from '../../shared/host.js'
import type { Instance } from './instance.js'
import { emittedName, plainWorkspace } from './workspace.js'

/** The rule mixes the meta's methods into the props, so they come back when a component exports `{ ...props }`. */
const isMetaMethod = (name: string, value: unknown): boolean =>
  typeof value === 'function' &&
  /^(?:export|setPretty|renderAgain|setChildContext|removeLine|skipRender)$/.test(name)

/** Arrow functions, because components spread and destructure these methods. */
export const methodsOf = (instance: Instance): MetaMethods => ({
  export: (should = true, props) => {
    instance.exported = should
    if (!props) return
    const kept = Object.entries(props).filter(
      ([name, value]) => value !== undefined && name !== 'children' && !isMetaMethod(name, value),
    )
    instance.exportedProps = Object.fromEntries(kept)
  },
  setPretty: (on, lineLength = 40) => {
    instance.pretty = on ? lineLength : undefined
  },
  renderAgain: (doRender = true, recursive = false) => {
    instance.scansOutput = doRender
    instance.recursive = recursive
  },
  setChildContext: (context) => {
    instance.childContext = context
  },
  removeLine: (should = true) => {
    instance.dropsLine = should
  },
  skipRender: () => {
    instance.skipped = true
  },
})

const INSTANCE = Symbol('instance')

/** All metas share their getters. V8 makes a slow dictionary of an object whose getters are closures of its own. */
const getter = (read: (instance: Instance) => unknown, enumerable = true): PropertyDescriptor => ({
  enumerable,
  get(this: { [INSTANCE]: () => Instance }) {
    return read(this[INSTANCE]())
  },
})

function sourceOf(instance: Instance): string {
  instance.readsContent = true
  return instance.source
}

const ON_DEMAND = Object.entries({
  source: getter(sourceOf),
  text: getter((instance) => instance.textOf(sourceOf(instance))),
  signal: getter((instance) => instance.signal),
  // Not enumerable, so that a component which spreads its meta does not parse it.
  frontMatter: getter((instance) => instance.frontMatter(), false),
})

export function makeMeta(instance: Instance): Meta {
  const { data, filename, url, workspace = plainWorkspace(filename) } = instance.rendering.options
  const meta = Object.assign(methodsOf(instance), {
    [INSTANCE]: () => instance,
    dependOn: (path: string | URL) => workspace.dependOn(path),
    emit(name: string, content: string | Uint8Array) {
      instance.hasEmitted = true
      if (instance.isIsland && !instance.serverRendered) throw new Error(EMIT_IN_ISLAND)
      return workspace.emit(emittedName(name, content), content)
    },
    warn: (message: string) => instance.say(`${message}`),
    data,
    filename,
    url,
    page: instance.finishedPage,
  })
  for (const [name, descriptor] of ON_DEMAND) Object.defineProperty(meta, name, descriptor)
  return meta as unknown as Meta
}
