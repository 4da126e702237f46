import { uneval } from 'devalue'
import { isSignal, type Signal } from '../../shared/signals.js'

/** JavaScript source among a script's data. Only `code()` makes a `Code`, so no data can pass for source. */
export class Code {
  readonly #source: string

  constructor(source: string) {
    this.#source = source
  }

  toString(): string {
    return this.#source
  }
}

/** Marks a value in a script's `props` as JavaScript source, to be run in the browser. It is trusted. */
export function code(source: string): Code {
  if (typeof source !== 'string') throw new TypeError('code() takes JavaScript source as a string.')
  return new Code(source)
}

/** JavaScript that gives this value. It cannot end a `<script>`, unless `code()` in it does. */
export function literal(value: unknown, nameOf?: (signal: Signal) => string): string {
  return uneval(value, (item, js) => {
    const source = item instanceof Code ? `${item}` : isSignal(item) ? nameOf?.(item) : undefined
    if (source === undefined) return undefined
    const strings = [`(${source})`]
    return js(Object.assign(strings, { raw: strings }))
  })
}
