import type { Project } from '../project/project.js'
import { declared } from '../project/site-bundle.js'
import type { ServerManifest } from '../project/streamed-links.js'
import { pathOfBase, prefixFor } from '../project/urls.js'
import { PARTS_SCRIPT } from '../render/stream/parts-script.js'
import { hash } from '../shared/node/hash.js'

/** The script for deferred parts, as an asset in this folder. */
export const partsAsset = (folder: string): [name: string, bytes: Uint8Array] => [
  `${folder}/parts-${hash(PARTS_SCRIPT).slice(0, 8)}.js`,
  Buffer.from(PARTS_SCRIPT),
]

/** Components as a server takes them, with all that a browser may ask for. Throws `Failed` if they do not compile. */
export async function bundleForServer(project: Project) {
  const components = await project.components()
  const { compiled, files, styles } = components
  const { base, islands } = project.options
  const { links, assets, bundle } = await project.siteBundle(components, declared(components, islands))
  const parts = partsAsset(project.options.assets)
  const manifest: ServerManifest = {
    base: pathOfBase(base),
    prefix: prefixFor(base, '', '').prefix,
    styles,
    files: new Map([...files].map(([key, { file, schema, styles }]) => [key, { file, schema, styles }])),
    links: { ...links, isAsync: true },
    partsScript: parts[0],
    unhashed: [...compiled.unhashed, ...(bundle?.unhashed ?? [])],
  }
  const warnings = [...compiled.warnings, ...(bundle?.warnings ?? [])]
  return { components, manifest, assets: new Map([...compiled.assets, ...assets, parts]), warnings }
}
