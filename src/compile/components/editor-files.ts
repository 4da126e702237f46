/** The tags and props of components, in the forms that editors and TypeScript read. */

import type { Prop, PropType, Schema } from '../../render/engine/schema.js'
import { EVERY_CHILD, readCollect } from '../../render/slots/collect.js'
import { HTML_NAMES } from '../../scan/html/names.js'
import { relative } from '../../shared/node/paths.js'
import { TRIGGERS } from '../../shared/record.js'
import type { CompiledComponents } from './components.js'

/** Marks a file as generated, so that it may be overwritten. */
export const NOTICE = 'Written by `competent types`.'

const attributeOf = ({ name, doc, type }: Prop) => {
  const choices = type?.literals.filter((value) => typeof value !== 'boolean') ?? []
  const isFlag = type?.literals.includes(true) && choices.length === 0 && !type.string && !type.number
  return {
    name: name.replace(/(?<=[a-z\d])[A-Z]/g, '-$&').toLowerCase(),
    description: doc,
    // VS Code's name for an attribute that takes no value.
    ...(isFlag && { valueSet: 'v' }),
    ...(choices.length > 0 && { values: choices.map((value) => ({ name: `${value}` })) }),
  }
}

/** Each key, and each tag that a component collects, with the props that may be written on it. */
function tagsOf({
  files,
  registry,
}: CompiledComponents): [key: string, schema: Schema, collected: string[]][] {
  return [...files].flatMap(([key, { schema }]): ReturnType<typeof tagsOf> => {
    const collected = [...(readCollect(key, registry.components.get(key)) ?? [])]
    const children = collected
      .filter(([tag]) => tag !== EVERY_CHILD && !files.has(tag))
      .map(([tag, prop]): ReturnType<typeof tagsOf>[number] => [
        tag,
        schema.props.find(({ name }) => name === prop)?.type?.items ?? { props: [], open: true },
        [],
      ])
    return [[key, schema, collected.map(([, prop]) => prop)], ...children]
  })
}

/** VS Code's HTML custom data. */
export function htmlData(components: CompiledComponents): string {
  const names = [
    ...[...TRIGGERS, 'none'].map((name) => `client:${name}`),
    'server:defer',
    'server:timeout',
    'server:fallback',
  ]
  const triggers = names.map((name) => ({
    name,
    ...(!/media|timeout/.test(name) && { valueSet: 'v' }),
  }))
  const tags = tagsOf(components).map(([key, { props, doc }, collected]) => ({
    name: key,
    description: doc,
    attributes: [
      ...props.filter(({ name }) => name !== 'children' && !collected.includes(name)).map(attributeOf),
      ...(components.files.has(key) ? triggers : []),
    ],
  }))
  return `${JSON.stringify({ $comment: NOTICE, version: 1.1, tags }, null, 2)}\n`
}

function typeText(type: PropType | undefined): string {
  const { string, number, array, object, literals = [] } = type ?? {}
  const parts = [
    string && 'string',
    number && 'number',
    array && 'readonly unknown[]',
    object && 'object',
    ...literals.map((value) => JSON.stringify(value)),
  ]
  return parts.filter(Boolean).join(' | ') || 'unknown'
}

const shapeText = ({ props, open }: Schema): string => {
  const members = props.map(
    ({ name, required, type, isInferred }) =>
      `${JSON.stringify(name)}${required && name !== 'children' ? '' : '?'}: ${typeText(isInferred ? undefined : type)}`,
  )
  return `{ ${[...members, ...(open ? ['[name: string]: unknown'] : [])].join('; ')} }`
}

/** The tags as JSX types, for a file in `folder`. A TypeScript component gives its own. */
export function jsxTypes(components: CompiledComponents, folder: string): string {
  // In JSX, a capital or a dot makes a name a variable.
  const tags = new Map(
    tagsOf(components)
      .filter(([key]) => /^[a-z][^.]*$/.test(key) && !HTML_NAMES.has(key))
      .map((tag) => [tag[0], tag]),
  )
  const lines = [...tags.values()].map(([key, schema, collected]) => {
    const file = components.files.get(key)
    const from =
      file?.packageName ?? (file && `./${relative(folder, file.path)}`.replace(/\.(m?)tsx?$/, '.$1js'))
    const props =
      file && /\.m?tsx?$/.test(file.path)
        ? `PropsOf<typeof import(${JSON.stringify(from)}).${file.exportName}>`
        : shapeText(schema)
    const doc = schema.doc ? `      /** ${schema.doc.replace(/\s+/g, ' ').replaceAll('*/', '*\\/')} */\n` : ''
    return `${doc}      ${JSON.stringify(key)}: Tag<${props}, ${collected.map((name) => JSON.stringify(name)).join(' | ') || 'never'}>`
  })
  return `// ${NOTICE}
/// <reference types="competent/env" />
import type { Attributes, ComponentChildren } from 'preact'

type PropsOf<C> = C extends new (props: infer P, ...rest: never[]) => unknown
  ? C extends { prototype: { props: infer Q } } ? Q : P
  : C extends (props: infer P, ...rest: never[]) => unknown ? (unknown extends P ? object : P) : object
type Tag<P, Collected> = { [Name in keyof P as Exclude<Name, Collected | 'children'>]: P[Name] } & Attributes & {
  children?: ComponentChildren
  id?: string
  slot?: string
}

declare module 'preact' {
  namespace JSX {
    interface IntrinsicElements {
${lines.join('\n')}
    }
  }
}
`
}
