/** What a component's source says of its props. It is plain data. */

/** The values that a prop takes. A prop whose type cannot be followed has no `PropType`. */
export interface PropType {
  /** Any string, and any number. */
  string?: true
  number?: true
  array?: true
  object?: true
  /** The literal values. `boolean` is `[true, false]`. */
  literals: (string | number | boolean)[]
  /** The props of an array's items, for `collect`. */
  items?: Schema
  /** It takes `undefined`. A `Prop` has this as `required`. */
  lacking?: true
}

export interface Prop {
  name: string
  required: boolean
  /** It is declared with `?`, which `Required` undoes. */
  isOptional?: boolean
  type?: PropType | undefined
  /** The type is that of a default, and the declared one is unknown, so other values may be right too. */
  isInferred?: boolean
  doc?: string | undefined
}

export interface Schema {
  props: Prop[]
  /** Whether the component may take props that are not listed. */
  open: boolean
  doc?: string | undefined
}
