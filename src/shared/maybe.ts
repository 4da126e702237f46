/** Work that is usually synchronous, and then costs no promise. */
export type Maybe<Value> = Value | Promise<Value>

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'

export const after = <In, Out>(value: Maybe<In>, next: (value: In) => Maybe<Out>): Maybe<Out> =>
  value instanceof Promise ? value.then(next) : next(value)

/** `try` and `catch`, whether `work` throws or rejects. */
export function attempt<Value>(
  work: () => Maybe<Value>,
  recover: (error: unknown) => Maybe<Value>,
): Maybe<Value> {
  try {
    const value = work()
    return value instanceof Promise ? value.catch(recover) : value
  } catch (error) {
    return recover(error)
  }
}

export const ignore = (): void => {}

/** Joins parts of text in order, some of which are promises. With `+`, V8 copies nothing until the result is read. */
export class Output {
  #text = ''
  #earlier: Maybe<string>[] | undefined

  add(part: Maybe<string>): void {
    if (typeof part === 'string') {
      this.#text += part
      return
    }
    // If a later part throws, nothing awaits this promise, and its rejection would be unhandled.
    part.catch(ignore)
    this.#earlier ??= []
    this.#earlier.push(this.#text, part)
    this.#text = ''
  }

  join(): Maybe<string> {
    if (!this.#earlier) return this.#text
    return Promise.all(this.#earlier).then((parts) => parts.reduce((all, part) => all + part) + this.#text)
  }
}
