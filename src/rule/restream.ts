/** restream 3.7 is CommonJS and has no types. Its version 4, which npm installs by default, is AGPL. */
import { createRequire } from 'node:module'
import { Stream as NodeSource, type Transform, type TransformCallback } from 'node:stream'
import { finished } from 'node:stream/promises'
import { StringDecoder } from 'node:string_decoder'
import { ignore } from '../shared/maybe.js'
import type { AnyRule, ReplaceableContext } from './config.js'

/** A duplex stream of Node's, in a project that has Node's types. Naming them would fail one that has not. */
type NodeStream = typeof globalThis extends { process: { stdout: infer Stream } } ? Stream : unknown

/** A transform stream that gathers its input, and applies rules to all of it at its end. */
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
interface Stream extends Omit<Transform, 'reduce' | '_transform' | '_final'> {
  _options: object | undefined
  reduce(text: string): Promise<string>
  _transform(chunk: unknown, encoding: string, next: TransformCallback): void
  _final(next: TransformCallback): void
}

const Base: {
  new (rules: unknown, options?: object): Stream
  replace(stream: Stream, input?: unknown): Promise<string>
  prototype: Stream
} = createRequire(import.meta.url)('restream').Replaceable

const STREAM_METHODS = ['_transform', '_write', '_final', '_flush', 'write', 'end', 'push', 'pipe'] as const

/** Whether the stream is unused and unmodified, so that bypassing it cannot be noticed. */
const isIdle = (stream: Stream): boolean =>
  STREAM_METHODS.every((name) => stream[name] === Gathering.prototype[name]) &&
  stream._options === undefined &&
  stream.writable &&
  !gathered.has(stream) &&
  stream.writableLength + stream.readableLength + stream.writableCorked === 0 &&
  stream.readableEncoding === null &&
  ['data', 'readable', 'pipe'].every((event) => stream.listenerCount(event) === 0)

/** What UTF-8 makes of a text: half a surrogate pair becomes U+FFFD. */
const wellFormed = (text: string): string => (text as string & { toWellFormed(): string }).toWellFormed()

/** The input of each stream so far. It is no field, since clients set properties of their own on a stream. */
const gathered = new WeakMap<object, { text: string; decoder: StringDecoder }>()

/** Passes a text through the rules without turning it into bytes and back twice. */
async function reduceDirectly(stream: Stream, input: string): Promise<string> {
  const text = wellFormed(await stream.reduce(wellFormed(input)))
  // A rule may have added a listener beside the collector.
  const isHeard = stream.listenerCount('data') > 1
  if (isHeard) stream.push(text)
  stream.end()
  return isHeard ? '' : text
}

/** restream applies its rules to each chunk alone, which would miss an element, or cut a character, that lies across two. */
class Gathering extends Base {
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a user's subclass inherits this method
    return Function.prototype[Symbol.hasInstance].call(this === Gathering ? Base : this, value)
  }

  /** Rejects as soon as the stream or its source fails, also while a rule is awaited. */
  static override async replace(stream: Stream, input?: unknown): Promise<string> {
    const isDirect = typeof input === 'string' && isIdle(stream)
    if (input instanceof NodeSource) input.on('error', (error) => stream.destroy(error))
    // restream collects what a rule pushes. A source that sends nothing keeps it from ending the stream.
    const collected = Base.replace(stream, isDirect ? new NodeSource() : input)
    const [pushed, text] = await Promise.all([
      collected,
      isDirect ? reduceDirectly(stream, input) : '',
      finished(stream),
    ]).catch((error) => {
      stream.on('error', ignore).destroy(error)
      throw error
    })
    return pushed + text
  }

  override _transform(chunk: unknown, _: string, next: TransformCallback): void {
    const input = gathered.get(this) ?? { text: '', decoder: new StringDecoder() }
    gathered.set(this, input)
    input.text += chunk instanceof Uint8Array ? input.decoder.write(chunk) : chunk
    next()
  }

  /** Not `_flush`, which a client may set. Node calls that afterwards. */
  override _final(next: TransformCallback): void {
    const input = gathered.get(this)
    if (input) super._transform(input.text + input.decoder.end(), 'utf8', next)
    else next()
  }
}

export const Replaceable = Object.defineProperty(Gathering, 'name', {
  value: 'Replaceable',
}) as unknown as ReplaceableClass
