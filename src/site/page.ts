import { types } from 'node:util'
import type { CompiledComponents } from '../compile/components.js'
import { type Diagnostic, diagnose, diagnosticAt, Failed } from '../compile/diagnostics.js'
import { renderDocument } from '../render/document.js'
import { type RenderOptions, readOptions } from '../render/options.js'
import { Page } from '../render/page.js'
import { Locator } from '../scan/lines.js'
import type { Format } from '../scan/scanner.js'
import { type Codec, decode } from './encoding.js'
import { withHead } from './links.js'
import { findTypos } from './typos.js'

/** The options of `createRenderer` that apply to a whole site. */
export type PageOptions = Pick<RenderOptions, 'data' | 'concurrency' | 'timeout' | 'limits'>

/** What a rendered page holds. */
export interface Usage {
  instances: number
  islands: number
  /** The keys of its islands, and of those that wake at once. */
  islandKeys: string[]
  eagerKeys: string[]
  richProps: boolean
  styles: string[]
  warnings: Diagnostic[]
}

export interface Rendered {
  html: string
  usage: Usage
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
  const page = new Page(components.registry, readOptions(options, { filename: file, format, onError }))
  const rendered = await renderDocument(page, text).catch((error) => void onError(error))
  if (!rendered || failures.length > 0) {
    throw new Failed(
      failures.sort((a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0)),
    )
  }

  const { html, head, exported } = rendered.result
  const islandKeys = [...new Set(exported.map(({ key }) => key))]
  // In the order of the files, which does not depend on which component finished first.
  const used = [...components.files].filter(([key]) => page.used.has(key))
  return {
    html: head ? withHead(html, head, format) : html,
    usage: {
      instances: page.instances,
      islands: exported.length,
      islandKeys,
      eagerKeys: [...new Set(rendered.eager)],
      richProps: exported.length > 0 && html.includes('"rich":['),
      styles: [...new Set(used.flatMap(([, { styles }]) => styles))],
      warnings: [
        ...findTypos(file, text, format, [...components.files.keys()]),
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
): Promise<Rendered & { codec: Codec }> {
  const { text, codec, fault } = decode(bytes, format, components.registry.keys)
  const rendered = await renderText(components, text, file, format, options)
  const found = rendered.usage.instances > 0 && fault()
  if (found) throw new Failed([diagnosticAt(file, new Locator(text), found.offset, found.problem)])
  return { ...rendered, codec }
}
