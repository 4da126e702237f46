import { uneval } from 'devalue'

/** JavaScript source among a script's data. Only `code()` makes one, so no data can pass for it. */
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
export function literal(value: unknown): string {
  return uneval(value, (item, js) => {
    if (!(item instanceof Code)) return undefined
    const strings = [`(${item})`]
    return js(Object.assign(strings, { raw: strings }))
  })
}
