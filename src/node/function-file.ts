/** Asks V8 where a function is defined. It is slow, and meant for messages. */
import type { Debugger, Runtime } from 'node:inspector'
import { findSourceMap, type SourceMapping } from 'node:module'
import { fileURLToPath } from 'node:url'
import { attempt } from '../engine/maybe.js'
import { shortPath } from './diagnostics.js'

const HELD = 'competent.function'

function locate(value: unknown): string | undefined {
  const session = new (process.getBuiltinModule('node:inspector').Session)()
  const urls = new Map<string, string>()
  let place: Debugger.Location | undefined
  const findPlace = (_: unknown, { internalProperties }: Runtime.GetPropertiesReturnType): void => {
    place = internalProperties?.find(({ name }) => name === '[[FunctionLocation]]')?.value?.value
  }
  session.connect()
  Reflect.set(globalThis, HELD, value)
  // A session in its own thread answers at once.
  session.on('Debugger.scriptParsed', ({ params }) => urls.set(params.scriptId, params.url))
  session.post('Debugger.enable')
  session.post('Runtime.evaluate', { expression: `globalThis['${HELD}']` }, (_, { result }) =>
    session.post('Runtime.getProperties', { objectId: result.objectId as string }, findPlace),
  )
  Reflect.deleteProperty(globalThis, HELD)
  session.disconnect()
  if (!place) return
  const url = urls.get(place.scriptId) as string
  const mapped = findSourceMap(url)?.findEntry(place.lineNumber, place.columnNumber ?? 0) as
    | SourceMapping
    | undefined
  return mapped?.originalSource ?? url
}

const known = new WeakMap<object, string | undefined>()

/** The source file of a function, unless the runtime has no inspector. */
export function fileOfFunction(value: object): string | undefined {
  if (!known.has(value)) {
    const url = attempt(
      () => locate(value),
      () => undefined,
    ) as string | undefined
    known.set(value, url && shortPath(url.startsWith('file:') ? fileURLToPath(url) : url))
  }
  return known.get(value)
}
