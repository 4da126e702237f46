import { readFileSync } from 'node:fs'
import type { CompiledComponents } from '../../compile/components/components.js'
import { hash } from '../../shared/node/hash.js'
import { ownFile } from '../../shared/own-files.js'
import { describeValue } from '../convert/describe-value.js'
import type { FolderSettings } from '../settings.js'

/** Changes when this package, the components or the options do. */
export function fingerprintOf({ compiled }: CompiledComponents, settings: FolderSettings): string {
  const own = readFileSync(ownFile('package.json'), 'utf8')
  const { page, base, assets, everyPage, inlineStyles } = settings
  return hash(
    JSON.stringify([own, describeValue([page, base, assets, everyPage, inlineStyles]), compiled.version]),
  )
}
