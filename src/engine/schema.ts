/** What a component's source says of its props. It is plain data. */

/** The values that a prop takes. A type that cannot be followed has none of this. */
export interface PropType {
  /** Any string, and any number. */
  string?: true
  number?: true
  array?: true
  object?: true
  /** Single values. `boolean` is two of them. */
  literals: (string | number | boolean)[]
  /** What the objects in an array have, for `collect`. */
  items?: Schema
}

export interface Prop {
  name: string
  required: boolean
  type?: PropType | undefined
  /** The type is that of a default, and the declared one is unknown, so other values may be right too. */
  isInferred?: boolean
  doc?: string | undefined
}

export interface Schema {
  props: Prop[]
  /** It may take other props too. */
  open: boolean
  doc?: string | undefined
}
