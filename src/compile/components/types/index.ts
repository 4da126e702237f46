/** Reads a component's props from its source: from their type, and else from literal defaults. */
import type { ESTree } from 'vite'
import type { Prop, Schema } from '../../../render/engine/schema.js'
import { findComponent } from './find-component.js'
import type { Module } from './modules.js'
import { keyOf } from './references.js'
import { schemaOf, typeOfValue, UNKNOWN } from './shapes.js'

/** The props that the parameter destructures, with the types of their defaults. */
function ofPattern(parameter: ESTree.Node | undefined): { schema: Schema; defaulted: string[] } {
  if (parameter?.type !== 'ObjectPattern')
    return { schema: { props: [], open: parameter !== undefined }, defaulted: [] }
  const named = parameter.properties.filter((each) => each.type === 'Property').filter(keyOf)
  const props = named.map(
    (each): Prop => ({
      name: keyOf(each),
      required: false,
      type: each.value.type === 'AssignmentPattern' ? typeOfValue(each.value.right) : undefined,
    }),
  )
  const defaulted = named.filter(({ value }) => value.type === 'AssignmentPattern').map(keyOf)
  return { schema: { props, open: props.length < parameter.properties.length }, defaulted }
}

export function readSchema(module: Module, exportName: string): Schema {
  const found = findComponent(module.exported(exportName, 'value'))
  if (!found) return UNKNOWN
  const doc = found.doc?.replace(/(?:^|\s)@\w.*/s, '').trim() || undefined
  const { schema: taken, defaulted } = ofPattern(found.parameter)
  const { type } = found
  if (!type) return { ...taken, open: taken.open || Boolean(found.isOpen), doc }

  const declared = schemaOf(type)
  const isSupplied = (name: string): boolean =>
    name === 'children' ||
    defaulted.includes(name) ||
    Boolean(found.isWrapped) ||
    type.scope.module.source.includes('defaultProps') ||
    module.source.includes('defaultProps')
  const props = new Map(
    declared.props.map((prop) => [prop.name, { ...prop, required: prop.required && !isSupplied(prop.name) }]),
  )
  for (const prop of taken.props)
    if (!props.get(prop.name)?.type)
      props.set(prop.name, { ...props.get(prop.name), ...prop, ...(prop.type && { isInferred: true }) })
  return { props: [...props.values()], open: declared.open, doc }
}
