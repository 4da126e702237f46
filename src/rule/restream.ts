/** restream 3.7 is CommonJS and has no types. Its version 4, which npm installs by default, is AGPL. */
import { createRequire } from 'node:module'
import { Stream as EmptySource, type Transform } from 'node:stream'
import type { AnyRule, ReplaceableContext } from './config.js'

/** A duplex stream of Node's, in a project that has Node's types. Naming them would fail one that has not. */
type NodeStream = typeof globalThis extends { process: { stdout: infer Stream } } ? Stream : unknown

/** A transform stream that applies rules to each chunk. */
export type Replaceable = ReplaceableContext & NodeStream

export interface ReplaceableClass {
  /** `options` are those of Node's `Transform`. */
  new (rules: AnyRule | AnyRule[], options?: object): Replaceable
  /** Passes a text or a readable stream through the rules, and gives the result. */
  replace(
    replaceable: ReplaceableContext,
    input: string | Uint8Array | { pipe(...args: never[]): unknown },
  ): Promise<string>
}

/** What we use of restream's class. */
interface Stream extends Omit<Transform, 'reduce'> {
  _options: object | undefined
  reduce(text: string): Promise<string>
}

const Base: {
  new (rules: unknown, options?: object): Stream
  replace(stream: Stream, input?: unknown): Promise<string>
  prototype: Stream
} = createRequire(import.meta.url)('restream').Replaceable

const STREAM_METHODS = ['_transform', '_write', '_flush', 'write', 'end', 'push', 'pipe'] as const

/** Whether nothing can tell if a text passes through the stream or not. */
const isIdle = (stream: Stream): boolean =>
  stream instanceof Base &&
  STREAM_METHODS.every((name) => stream[name] === Base.prototype[name]) &&
  stream._options === undefined &&
  stream.writable &&
  stream.writableLength + stream.readableLength + stream.writableCorked === 0 &&
  stream.readableEncoding === null &&
  ['data', 'readable', 'pipe'].every((event) => stream.listenerCount(event) === 0)

/** What UTF-8 makes of a text: half a surrogate pair becomes U+FFFD. */
const wellFormed = (text: string): string => (text as string & { toWellFormed(): string }).toWellFormed()

/** restream's class, whose `replace` does not turn a string into bytes and back twice. */
export const Replaceable = class Replaceable extends Base {
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a user's subclass inherits this method
    return Function.prototype[Symbol.hasInstance].call(this === Replaceable ? Base : this, value)
  }

  static override async replace(stream: Stream, input?: unknown): Promise<string> {
    if (typeof input !== 'string' || !isIdle(stream)) return Base.replace(stream, input)
    // restream collects what a rule pushes, and reports a failure, as for any input. This source sends nothing.
    const collected = Base.replace(stream, new EmptySource())
    let text = ''
    try {
      text = wellFormed(await stream.reduce(wellFormed(input)))
      // A rule may have added a listener beside the collector.
      if (stream.listenerCount('data') > 1) {
        stream.push(text)
        text = ''
      }
      stream.end()
    } catch (error) {
      stream.destroy(error as Error)
    }
    return (await collected) + text
  }
} as unknown as ReplaceableClass
