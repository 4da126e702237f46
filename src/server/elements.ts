/** `competent bundle --browser`: one module script that defines the islands as custom elements, and its chunks. */

import { islandsAmong } from '../compile/browser/browser-build.js'
import { bundleElements, ELEMENTS } from '../compile/browser/elements-build.js'
import type { CompiledComponents } from '../compile/components/components.js'
import { Failed, type RawDiagnostic, shortPath, splitByLevel } from '../compile/diagnostics.js'
import { readProject } from '../project/options.js'
import { Project } from '../project/project.js'
import { declared } from '../project/site-bundle.js'
import { isAsyncFunction } from '../render/islands/island.js'
import { join, realPath } from '../shared/node/paths.js'
import { checkIsOurs, writeFiles } from '../site/output/guard.js'
import { type BundleResult, checkApart } from './bundle.js'
import type { MiddlewareOptions } from './settings.js'

/** Tells our `elements.js` from a file of the user's. */
const NOTICE = '// competent\n'

/** SVG and MathML have taken these names. */
const RESERVED = /^(?:annotation-xml|color-profile|font-face(?:-(?:src|uri|format|name))?|missing-glyph)$/

const isElementName = (key: string): boolean => /^[a-z][^A-Z:]*-[^A-Z:]*$/.test(key) && !RESERVED.test(key)

/** The declared islands that can be custom elements, and a hint for each that cannot. */
function chooseElements(components: CompiledComponents, listed: readonly string[] | undefined) {
  const islands = islandsAmong(components, declared(components, listed).islandKeys)
  const isAsync = (key: string): boolean => isAsyncFunction(components.registry.components.get(key))
  const elements = new Map([...islands].filter(([key]) => isElementName(key) && !isAsync(key)))
  const chosen = new Set(elements.values())
  const hints = [...islands]
    .filter(([, file]) => !chosen.has(file) && chosen.add(file))
    .map(([key, { path }]): RawDiagnostic => {
      const fault = RESERVED.test(key)
        ? 'SVG or MathML has that name'
        : "a custom element's name needs a hyphen"
      const reason = isAsync(key)
        ? 'it is async, which a browser cannot render'
        : `${fault}. Rename its file, as in x-${key.toLowerCase()}`
      return {
        file: shortPath(path),
        hint: key,
        problem: `<${key}> is left out of ${ELEMENTS}, because ${reason}.`,
      }
    })
  return { elements, hints }
}

/** Nothing is removed: a cached `elements.js` still imports the chunks of an earlier bundle. Throws `Failed`. */
export async function writeElements(
  options: MiddlewareOptions & { out?: string },
  hasShadow: boolean,
): Promise<BundleResult> {
  const out = realPath(join(realPath(options.out ?? 'dist'), 'browser'))
  // Each URL is taken from the script's own, so the folder can be served from anywhere.
  const settings = { ...readProject('server', { ...options, base: './' }), assets: '', outputs: [out] }
  checkApart([out], settings)
  checkIsOurs(join(out, ELEMENTS), NOTICE)

  const project = new Project(settings)
  try {
    const components = await project.components()
    const { elements, hints } = chooseElements(components, settings.islands)
    if (elements.size === 0) {
      const problem =
        'No component can be a custom element. Move one whose key has a hyphen into the folder islands among the components, or list it in the option islands.'
      throw new Failed([...hints, { file: shortPath(settings.folder), problem }])
    }
    const { assets, warnings } = await bundleElements(settings, components, elements, hasShadow)
    const script = NOTICE + new TextDecoder().decode(assets.get(ELEMENTS))
    assets.delete(ELEMENTS)
    // The script comes last, so that it never names a chunk that is not there yet.
    const files = [...assets, [ELEMENTS, script] as const].map(
      ([name, content]) => [join(out, name), content] as const,
    )
    return {
      files: writeFiles(files, components.compiled, options.optionsFiles),
      failures: [],
      ...splitByLevel([...components.compiled.warnings, ...warnings, ...hints]),
    }
  } finally {
    await project.close()
  }
}
