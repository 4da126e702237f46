import { randomUUID } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { stringify } from 'devalue'
import type { CompiledComponents } from '../../compile/components/components.js'
import { hash } from '../../shared/node/hash.js'
import { ownFile } from '../../shared/own-files.js'
import type { FolderSettings } from '../settings.js'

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
    // Options that cannot be serialised may have changed.
    return randomUUID()
  }
}

/** Changes when this package, the components or the options do. */
export function fingerprintOf({ compiled }: CompiledComponents, settings: FolderSettings): string {
  const own = readFileSync(ownFile('package.json'), 'utf8')
  return hash(JSON.stringify([own, describeOptions(settings), compiled.version]))
}
