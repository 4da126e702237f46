import { existsSync } from 'node:fs'
import { raw, useMeta } from 'competent/component'
import type { VNode } from 'preact'
import { fenced, readText } from './markdown.js'

/** A field of the package.json that is nearest to the page. Dots lead into objects. */
function useField(field: string): unknown {
  const { dependOn } = useMeta()
  let [name, path, last] = ['package.json', dependOn('package.json'), '']
  while (!existsSync(path)) {
    if (path === last) throw new Error("There is no package.json in the page's folder, or above it.")
    name = `../${name}`
    ;[last, path] = [path, dependOn(name)]
  }
  let value: unknown = JSON.parse(readText(path, name))
  for (const key of field.split('.')) {
    if (!(value && typeof value === 'object' && Object.hasOwn(value, key)))
      throw new Error(`${name} has no field ${field}.`)
    value = (value as Record<string, unknown>)[key]
  }
  return value
}

export interface PackageProps {
  /** Such as `version`, or `engines.node`. */
  field: string
}

/** A field of the nearest package.json, as text. */
export function MdPackage({ field }: PackageProps): string {
  if (!field) throw new Error('Give it a field, such as field="version".')
  const values = [useField(field)].flat()
  const object = values.find((value) => typeof value === 'object')
  if (object)
    throw new Error(
      `${field} is an object. Choose a field of it, such as ${field}.${Object.keys(object)[0]}.`,
    )
  return values.join(', ')
}

export interface InstallProps {
  /** Installs it for development only. */
  dev?: boolean
}

/** The command that installs the package of the nearest package.json. */
export function MdInstall({ dev }: InstallProps): VNode {
  return raw(fenced(`npm install ${dev ? '--save-dev ' : ''}${useField('name')}`, 'sh'))
}
