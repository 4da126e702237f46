import type { Assets } from '../compile/compiled.js'
import type { CompiledComponents } from '../compile/components/components.js'
import { diagnose, diagnosticAt, Failed, type RawDiagnostic } from '../compile/diagnostics.js'
import { type RenderResult, renderDocument } from '../render/document.js'
import type { RenderError } from '../render/engine/errors.js'
import type { Exported } from '../render/engine/instance.js'
import { addToHead } from '../render/head/head.js'
import { type RenderSettings, readOptions } from '../render/options.js'
import { Page } from '../render/page.js'
import { withoutFrontMatter } from '../scan/front-matter.js'
import { isWholePage } from '../scan/html/whole-page.js'
import { Locator } from '../scan/lines.js'
import type { Format } from '../scan/scanner.js'
import { type Charset, NOT_ASCII } from '../shared/charset/charset.js'
import { findMislabelling } from '../shared/charset/encodings.js'
import { PageFile } from '../shared/charset/file.js'
import { hash } from '../shared/node/hash.js'
import { Inspection } from './inspection.js'
import { loaderToCome } from './linker.js'
import type { ProjectSettings } from './options.js'
import { emitsToOf, type FileOptions, PageFiles } from './page-files.js'
import { eagerIn, type PageManifest, stylesFor } from './page-manifest.js'
import { prefixFor, urlOf, withAssetUrls } from './urls.js'

export interface Rendered {
  html: string
  /** With `mayGetHead`, what `Head` holds if the page is a fragment or Markdown. */
  head?: string | undefined
  manifest: PageManifest
  exported: Exported[]
  emitted: Assets
  /** A component has failed, and its fallback stands in. */
  hasFallback: boolean
  /** The placeholder in the islands' records for the name of their loader. */
  loader: string | undefined
}

/** What is known of a page besides its text. */
export interface PageInfo {
  /** The path that messages show. */
  file: string
  format: Format
  /** Where the site is served from, and the page's place in its output. Unset for a page that is in no site. */
  place?: { base: string; path: string }
  /** Whether the URLs of imported files wait for `linkPage`, so that a host does not touch them. */
  leavesUrls?: boolean
  idPrefix?: string | undefined
  /** The start of the URLs of emitted files is that of imported ones, unless `emitsTo` is given. */
  files?: FileOptions
  /** For `render --update`: only the tags that open a region are rendered. */
  onlyRegions?: boolean
  /** Whether a host may still put the page into a document. */
  mayGetHead?: boolean
  withIds?: RenderSettings['withIds']
  /** Whether the page will be linked to a bundle that is not made yet. */
  awaitsLoader?: boolean
}

export function formatOf(file: string): Format | undefined {
  if (/\.html?$/i.test(file)) return 'html'
  return /\.md$/i.test(file) ? 'markdown' : undefined
}

/** A fragment is fetched into another page, so its ids must differ from that page's. The home page is never one. */
const idPrefixFor = (source: string, format: Format, path: string | undefined): string | undefined =>
  path && path !== 'index.html' && format === 'html' && !isWholePage(source)
    ? `c${hash(path).slice(0, 6)}-`
    : undefined

/** Drops an HTML page's front matter, places what `Head` holds, and completes the URLs of imported files. */
function finish(result: RenderResult, info: PageInfo): Pick<Rendered, 'html' | 'head'> {
  const { format, place, mayGetHead, leavesUrls } = info
  const content = place && format === 'html' ? withoutFrontMatter(result.html) : result.html

  // A generator has still to put a fragment into a document. It gets the front matter, and `link` places the head.
  const isFragment = mayGetHead && (format === 'markdown' || !isWholePage(content))
  const html = isFragment ? result.html : addToHead(content, result.head ?? '', '', format)
  const head = isFragment ? result.head : undefined

  if (!place || leavesUrls) return { html, head }
  return { html: withAssetUrls(html, prefixFor(place.base, place.path, html).prefix), head }
}

const failedInOrder = (failures: RawDiagnostic[]): Failed =>
  new Failed(failures.sort((a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0)))

/** Renders one page, which with `charset` is a byte string. Throws `Failed` with everything that is wrong in it. */
export async function renderPage(
  components: CompiledComponents,
  text: string,
  info: PageInfo,
  project: ProjectSettings,
  charset?: Charset,
): Promise<Rendered> {
  const { file, format, place, onlyRegions } = info
  const failures: RawDiagnostic[] = []
  const onError = (error: unknown): unknown => failures.push(...diagnose(file, error))
  const fallbacks: RawDiagnostic[] = []
  const inspection = new Inspection(components)
  const url = place && urlOf(place.base, place.path)
  const emitsTo = place && emitsToOf(project)
  const workspace = new PageFiles({ source: file, emitsTo, ...info.files })
  const loader = info.awaitsLoader ? loaderToCome(components.compiled) : undefined
  const settings = {
    ...readOptions(project.page, {
      filename: file,
      format,
      url,
      idPrefix: info.idPrefix ?? idPrefixFor(text, format, place?.path),
      onError,
    }),
    workspace,
    isBuild: true,
    onFallback: (error: RenderError) =>
      fallbacks.push(
        ...diagnose(file, error).map((each) => ({
          ...each,
          problem: `${each.problem} Its fallback stands in.`,
        })),
      ),
    withIds: info.withIds,
    loader,
  }

  const page = new Page(components.registry, settings, charset, inspection.warn)
  const rendered = await renderDocument(page, text, onlyRegions).catch((error) => void onError(error))
  if (!rendered || failures.length > 0) throw failedInOrder(failures)
  const found = inspection.diagnostics(page, text, rendered.result.html, rendered.effects, onlyRegions)
  if (found.some(({ isFailure }) => isFailure))
    throw failedInOrder(found.filter(({ isFailure }) => isFailure))

  const { html, head, exported } = rendered.result
  const { islandKeys, staticKeys } = page.keysBeside(exported.map(({ key }) => key))
  return {
    ...finish(rendered.result, info),
    exported,
    emitted: workspace.emitted,
    loader,
    hasFallback: fallbacks.length > 0,
    manifest: {
      instances: page.instances,
      islands: exported.length,
      islandKeys,
      ...eagerIn(rendered.effects),
      staticKeys,
      styles: stylesFor(components, page.used.keys()),
      assets: components.assets.namedIn(html + (head ?? '')),
      ...(workspace.emitted.size > 0 && { emitted: [...workspace.emitted.keys()] }),
      warnings: [...fallbacks, ...found],
    },
  }
}

/** Renders a file's bytes. Unless the page `isChanged`, the caller keeps the original bytes. @internal */
export async function renderBytes(
  components: CompiledComponents,
  bytes: Buffer,
  info: PageInfo,
  project: ProjectSettings,
): Promise<Rendered & { saved: PageFile; isChanged: boolean }> {
  const saved = new PageFile(bytes, info.format === 'markdown', !components.registry.keys.areAscii)
  const rendered = await renderPage(components, saved.text, info, project, saved.charset)
  const isChanged = rendered.manifest.instances > 0 || rendered.html !== saved.text
  const damage = saved.findDamage(isChanged)
  const isAtRisk = rendered.manifest.instances > 0 && info.format === 'html' && NOT_ASCII.test(rendered.html)
  const problem = isAtRisk && findMislabelling(rendered.html, saved.charset.encoding)
  if (problem) throw new Failed([{ file: info.file, problem }])
  if (!damage) return { ...rendered, saved, isChanged }
  throw new Failed([
    diagnosticAt(info.file, new Locator(saved.charset.decode(saved.text)), damage.offset, damage.problem),
  ])
}
