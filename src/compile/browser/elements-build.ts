/** The browser's code for custom elements: `elements.js`, a chunk for each component, and the runtime's chunk. */
import { minifySync } from 'vite'
import type { Schema } from '../../render/engine/schema.js'
import { readDefaultTrigger } from '../../render/props/triggers.js'
import { readBrowserFile } from '../../rule/script/assets.js'
import { lazyImport } from '../../rule/script/index.js'
import { AssetIndex } from '../asset-index.js'
import type { Assets, CompileOptions, ComponentFile } from '../compiled.js'
import type { CompiledComponents } from '../components/components.js'
import { type RawDiagnostic, shortPath } from '../diagnostics.js'
import { assetsOf, virtualModules } from '../vite.js'
import { buildForBrowser, chunkOf, type Islands, withImports } from './browser-build.js'
import { islandId } from './browser-modules.js'
import { stylesForElement } from './element-styles.js'

export const ELEMENTS = 'elements.js'

const RUNTIME = 'competent:elements'
const ELEMENT = 'competent:element/'
const SHEET = 'competent:sheet/'

/** Doc comments are for the editor, and are not published. */
const schemaText = (schema: Schema): string =>
  JSON.stringify(schema, (name, value) => (name === 'doc' ? undefined : value))

/** An element has no server markup, so it ignores the defaults `client:interaction` and `client:none`. */
function defaultTriggersOf(key: string, { registry }: CompiledComponents): object {
  const written = registry.defaultTriggers.get(key)
  const { interaction: _, ...others } = (written && readDefaultTrigger(key, written)) || {}
  return others
}

/** `options` has a relative base and no folder for assets. Throws `Failed`. */
export async function bundleElements(
  options: CompileOptions,
  components: CompiledComponents,
  elements: Islands,
  hasShadow: boolean,
): Promise<{ assets: Assets; warnings: RawDiagnostic[] }> {
  const { compiled } = components
  const files = [...new Set(elements.values())]
  const found: RawDiagnostic[] = []

  function sheetModule(order: string): string {
    const name = compiled.styles[Number(order)]
    const text = new TextDecoder().decode(compiled.assets.get(name))
    const { css, forDocument, imports } = stylesForElement(text, components.assets.namedIn(text), hasShadow)
    const user = files.find(({ styles }) => styles.includes(name)) as ComponentFile
    for (const url of imports)
      found.push({
        file: shortPath(user.path),
        problem: `Its CSS has @import ${url}, which a custom element cannot follow. Import a file or a package, or link a font in the page.`,
      })
    return `export default ${JSON.stringify([Number(order), css, forDocument])}`
  }

  function elementModule(index: string): string {
    const file = files[Number(index)]
    const orders = file.styles.map((name) => compiled.styles.indexOf(name))
    return [
      ...orders.map((order) => `import sheet${order} from '${SHEET}${order}'`),
      `export { default } from '${islandId(file)}'`,
      `export const schema = ${schemaText(file.schema)}`,
      `export const sheets = [${orders.map((order) => `sheet${order}`)}]`,
    ].join('\n')
  }

  const idOf = (file: ComponentFile): string => ELEMENT + files.indexOf(file)
  const entries = new Map([
    [RUNTIME, 'runtime'],
    ...[...elements].map(([key, file]) => [idOf(file), key] as const),
  ])
  const { output, warnings } = await buildForBrowser(options, components, entries, RUNTIME, [
    virtualModules(RUNTIME, () => readBrowserFile('elements-mount.js')),
    virtualModules(ELEMENT, elementModule),
    virtualModules(SHEET, sheetModule),
  ])

  const lazy = (id: string): string =>
    lazyImport(withImports(output, [chunkOf(output, id)]).map((name) => `./${name}`))
  const definitions = [...elements].map(([key, file]) => {
    const rest = [file.schema.props.map(({ name }) => name), defaultTriggersOf(key, components)]
    return `${JSON.stringify(key)}: [${lazy(idOf(file))}, ${JSON.stringify(rest).slice(1)}`
  })
  const { code } = minifySync(
    ELEMENTS,
    `${readBrowserFile('elements.js')}
    defineElements({
      components: { ${definitions} },
      mount: ${lazy(RUNTIME)},
      hasShadow: ${hasShadow},
      base: new URL('.', import.meta.url).href,
    })`,
    { module: true },
  )
  const built = assetsOf(Object.values(output))
  const index = new AssetIndex(new Map([...compiled.assets, ...built, [ELEMENTS, Buffer.from(code)]]), [
    ...compiled.styles,
    ELEMENTS,
  ])
  return { assets: index.withNeeds([ELEMENTS]), warnings: [...warnings, ...found] }
}
