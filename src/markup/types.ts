import type { ComponentChild, ComponentChildren } from 'preact'

export interface TextNode {
  type: 'text'
  data: string
}

export interface TagNode {
  type: 'tag'
  /** In lower case, but as written for components and in SVG. */
  name: string
  /** Decoded. A component's bare attribute is `true`. */
  attribs: Record<string, string | true>
  children: MarkupNode[]
  /** @internal The element is in `svg` or `math`. */
  foreign?: boolean
}

export type MarkupNode = TextNode | TagNode

/** A name, in any case, or a pattern. */
export type NamePattern = string | RegExp

export interface AttributeOptions {
  /** Attributes to drop, besides the default ones. */
  blockAttributes?: readonly NamePattern[]
  /** Keeps `script`, `on…` attributes, `srcdoc` and script URLs. Default `false`. */
  trusted?: boolean
  /** Another library to make the vnodes with, such as React. */
  library?: { createElement(type: never, props: never, ...children: never[]): unknown }
}

export interface MarkupOptions extends AttributeOptions {
  /** By key. An object is a namespace for dotted names, and `null` drops the tag. */
  components?: Readonly<Record<string, unknown>>
  /** Return a vnode to put in the node's place, `null` to drop it, or `undefined` to go on. */
  replace?(node: MarkupNode, next: (nodes: MarkupNode[]) => ComponentChild[]): unknown
  /** What `{name}` in text becomes. */
  values?: Readonly<Record<string, ComponentChildren>>
  /** What `:name="path"` on a component reads from. */
  data?: unknown
  /** Drops text that is only white space. Default `false`. */
  trim?: boolean
  /** Drops every element that is no component. Default `false`. */
  componentsOnly?: boolean
  /** If `false`, a tag that looks like a component and is none is an error. Default `true`. */
  allowUnknown?: boolean
  /** Tags to drop with their content, besides `script`. */
  blockTags?: readonly NamePattern[]
  /** With `trusted`, runs scripts in the browser, once and in order. Default `false`. */
  scripts?: boolean
  /** Carries on after an error, without the part that failed. Otherwise errors are thrown. */
  onError?(error: Error): void
}

export interface MarkupProps extends MarkupOptions {
  html: string | Node | null | undefined
}
