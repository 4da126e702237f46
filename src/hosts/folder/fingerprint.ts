import { randomUUID } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { stringify } from 'devalue'
import type { CompiledComponents } from '../../compile/components/components.js'
import { hash } from '../../node/hash.js'
import { ownFile } from '../../node/own-files.js'
import type { FolderSettings } from './settings.js'

/** A random id for options that cannot be serialised, which lasts as long as they are the same object. */
const identities = new WeakMap<object, string>()

function describeOptions(settings: FolderSettings): string {
  try {
    return stringify([
      settings.page,
      settings.base,
      settings.assets,
      settings.everyPage,
      settings.inlineStyles,
    ])
  } catch {
    const identity = identities.get(settings) ?? randomUUID()
    identities.set(settings, identity)
    return identity
  }
}

/** Changes when this package, the components or the options do. */
export function fingerprintOf({ compiled }: CompiledComponents, settings: FolderSettings): string {
  const own = readFileSync(ownFile('package.json'), 'utf8')
  return hash(JSON.stringify([own, describeOptions(settings), compiled.version]))
}
