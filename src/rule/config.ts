import type { Limits } from '../render/engine/limits.js'
import type { Format } from '../scan/scanner.js'
import type { MetaMethods } from '../shared/host.js'

/** What a rule may use of restream's `Replaceable`. Clients set properties of their own on it. */
export interface ReplaceableContext {
  emit(event: string | symbol, ...args: unknown[]): boolean
  brake(): void
  replace(input: string, context?: object): Promise<string>
  [property: string]: unknown
}

/** A rule for restream's `Replaceable`. */
export interface Rule {
  re: RegExp
  replacement(
    match: string,
    newline: string | undefined,
    indent: string,
    element: string,
    key: string,
    position: number,
    input: string,
  ): Promise<string>
}

/** Any restream rule. */
export interface AnyRule {
  re: RegExp
  replacement: string | ((match: never, ...args: never[]) => unknown)
}

type Attributes = Record<string, unknown>

/** What a component of the rule gets, unless `getProps` is given: its attributes, its content and the meta's methods. */
export type Props = Attributes & MetaMethods & { children: string[] }

/** A function component of the rule. */
export type CompetentComponent = (this: ReplaceableContext, props: Props) => unknown

/** Components by key. A function with no annotation is a `CompetentComponent`, and any other may declare its own props. */
export type RuleComponents = Readonly<Record<string, CompetentComponent | CallableFunction | NewableFunction>>

export interface Config {
  /** What the component receives. Default `{ ...props, ...meta }`. */
  getProps?(
    this: ReplaceableContext,
    props: Attributes & { children: string[] },
    meta: MetaMethods,
    key: string,
    position: number,
  ): object
  /** The id of an exported instance that has none. Default `c1`, `c2` and so on. */
  getId?(this: ReplaceableContext, key: string, props: Attributes): string
  /** Called for each exported instance. */
  markExported?(
    this: ReplaceableContext,
    key: string,
    id: string,
    props: Attributes,
    children: string[],
  ): unknown
  /** Called after each rendered instance. */
  onSuccess?(this: ReplaceableContext, key: string, htmlProps: Attributes): unknown
  /** Called after a failure. Default: a warning on the console. */
  onFail?(this: ReplaceableContext, key: string, error: Error, position: number, input: string): unknown
  /** Properties to set on the child `Replaceable` that renders an instance's output again. */
  getContext?(
    this: ReplaceableContext,
    childContext: unknown,
    parent: { position: number; key: string },
  ): unknown
  /** The rules of the child `Replaceable`. Default: this rule. */
  getReplacements?(this: ReplaceableContext, key: string, recursive: boolean): AnyRule | AnyRule[]
  /** Drops a failed element, with the line end and indent before it. Default `false`. */
  removeOnError?: boolean
  /** Joins the items of an array result. Default: the system's line end. */
  sep?: string
  /** Default: the input may be either. */
  format?: Format
  /** Decodes entities in attribute values, also for a string result. Default `false`. */
  decode?: boolean
  /** Milliseconds that one async component may take. Default: no limit. */
  timeout?: number
  limits?: Limits
}
