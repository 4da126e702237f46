import { types } from 'node:util'
import { type Decoded, decode } from '../charset/file.js'
import { type CompiledComponents, stylesFor } from '../compile/components/components.js'
import { type Diagnostic, diagnose, diagnosticAt, Failed } from '../compile/diagnostics.js'
import type { Exported } from '../engine/instance.js'
import { renderDocument } from '../render/document.js'
import { type RenderOptions, readOptions } from '../render/options.js'
import { Page } from '../render/page.js'
import { Locator } from '../scan/lines.js'
import type { Format } from '../scan/scanner.js'
import { type Finding, findUnrendered } from './findings.js'
import { withHead } from './head.js'
import { findMachinePaths } from './machine-paths.js'
import type { Usage } from './usage.js'

/** The options of `createRenderer` that apply to a whole site. */
export type PageOptions = Pick<RenderOptions, 'data' | 'concurrency' | 'timeout' | 'limits'>

export interface Rendered {
  html: string
  usage: Usage
  exported: Exported[]
}

export function formatOf(file: string): Format | undefined {
  if (/\.html?$/i.test(file)) return 'html'
  return /\.md$/i.test(file) ? 'markdown' : undefined
}

function asyncIslands({ registry }: CompiledComponents, file: string, keys: string[]): Diagnostic[] {
  const advice =
    'is an island, but is async, which a browser cannot render. Load its data in serverRender or in a parent.'
  return keys
    .filter((key) => types.isAsyncFunction(registry.components.get(key)))
    .map((key) => ({ file, message: `${file}: <${key}> ${advice}` }))
}

/** In the order of the page, and each once: a slot may be rendered twice. */
function located(file: string, text: string, findings: Finding[]): Diagnostic[] {
  const locator = new Locator(text)
  const distinct = [...new Map(findings.map((finding) => [finding.join(), finding])).values()]
  return distinct
    .sort((a, b) => a[0] - b[0])
    .map(([offset, problem]) => diagnosticAt(file, locator, offset, problem))
}

/** Renders one page. Throws `Failed` with everything that is wrong in it. */
export async function renderText(
  components: CompiledComponents,
  text: string,
  file: string,
  format: Format,
  options: PageOptions,
): Promise<Rendered> {
  const failures: Diagnostic[] = []
  const onError = (error: unknown): unknown => failures.push(...diagnose(file, error))
  const findings: Finding[] = []
  const settings = readOptions(options, { filename: file, format, onError })
  const page = new Page(components.registry, settings, (...finding) => findings.push(finding))
  const rendered = await renderDocument(page, text).catch((error) => void onError(error))
  if (!rendered || failures.length > 0) {
    throw new Failed(
      failures.sort((a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0)),
    )
  }

  const { html, head, exported } = rendered.result
  const { islandKeys, staticKeys } = page.keysBeside(exported.map(({ key }) => key))
  return {
    html: head ? withHead(html, head, format) : html,
    exported,
    usage: {
      instances: page.instances,
      islands: exported.length,
      islandKeys,
      eagerKeys: [...new Set(rendered.eager)],
      staticKeys,
      richProps: exported.length > 0 && html.includes('"rich":['),
      styles: stylesFor(components, page.used.keys()),
      assets: components.assets.namedIn(html + (head ?? '')),
      warnings: [
        ...located(file, text, [
          ...findings,
          ...findUnrendered(text, format, components.registry, page.triggers),
        ]),
        ...(page.instances > 0 ? findMachinePaths(components.compiled, file, text, html) : []),
        ...asyncIslands(components, file, islandKeys),
      ],
    },
  }
}

/** Renders a file's bytes. With no instance in it, the caller keeps the bytes as they are. @internal */
export async function renderBytes(
  components: CompiledComponents,
  bytes: Buffer,
  file: string,
  format: Format,
  options: PageOptions,
): Promise<Rendered & Pick<Decoded, 'codec' | 'fault'>> {
  const { text, codec, fault } = decode(bytes, format, components.registry.keys)
  const rendered = await renderText(components, text, file, format, options)
  const found = rendered.usage.instances > 0 && fault()
  if (found) throw new Failed([diagnosticAt(file, new Locator(text), found.offset, found.problem)])
  return { ...rendered, codec, fault }
}
