/** The Eleventy plugin. It renders through `createSite` alone, as any other generator's plugin can. */
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, relative, resolve } from 'node:path'
import { HostLog } from '../../compile/diagnostics.js'
import { stampOf } from '../../shared/node/stamp.js'
import { placeholder } from '../../shared/placeholders.js'
import { createSite, type LinkablePage, type Site, type SiteOptions } from '../../site/index.js'
import { prefixedUrls, withOnePrefix, withSlashes } from './prefix.js'

/** `base` defaults to Eleventy's `pathPrefix`. */
export interface EleventyOptions extends SiteOptions {
  /** Fails a build that has warnings, but not one that watches. */
  strict?: boolean
}

interface Details {
  directories: { input?: string; output: string }
  urlToInputPath?: object
  outputMode: string
  runMode?: string
  incremental?: boolean
  results?: { outputPath?: string | false; url?: string; content?: string }[]
}

type Transform = (
  this: { page: { inputPath?: string; outputPath?: string | false; url?: string } },
  content: string,
) => Promise<string>

/** The part of Eleventy's configuration API that is used. */
export interface EleventyConfig {
  pathPrefix?: string
  directories?: { output: string }
  transforms?: Record<string, unknown>
  addWatchTarget(path: string, options?: { resetConfig?: boolean }): void
  addTransform(name: string, transform: Transform): void
  addPreprocessor?(
    name: string,
    extensions: string,
    callback: (data: { page: { inputPath: string } }) => undefined,
  ): void
  on(event: string, listener: (details: Details & string[]) => unknown): void
}

/** The transform behind Eleventy's HTML plugins. Ours must run before it, since it takes `<x-a />` for a start tag, and has to see components' links. */
const HTML_PLUGINS = '@11ty/eleventy/html-transformer'
/** Marks an `img` with an imported file. Eleventy's image plugin would look for that file on disk before it is written. */
const IGNORE = ` eleventy:ignore="${placeholder('image')}"`

/**
 * Eleventy takes no watch target once it has begun, and components' imports come and go. So the site watches its own
 * inputs, and writes this file to have Eleventy build again.
 */
const TRIGGER = join(tmpdir(), `competent-${process.pid}-${placeholder('trigger')}`)
process.once('exit', () => rmSync(TRIGGER, { force: true }))
const trigger = (): void => writeFileSync(TRIGGER, `${performance.now()}`)

interface OutputPage extends LinkablePage {
  /** The output file's stamp before this run, which tells whether Eleventy has written it. It is cleared once Eleventy has. */
  stamp?: string | undefined
  /** The page with its links. */
  linked?: string
  /** The URLs that have the path prefix already. */
  prefixed: string[]
}

const scriptsIn = (html: string): string => `${html.match(/<script type="module" src="[^"]*"/g)}`
const isRecord = (value: unknown): value is object => Object.getPrototypeOf(value) === Object.prototype

/** Merges Eleventy's data into the option `data`, whose entries win. Eleventy's are not enumerable, so that a loop or an island's props do not pick them up. */
function dataFor(eleventys: object, own: unknown): unknown {
  if (own == null) return eleventys
  if (!isRecord(own)) return own
  const data = { ...own }
  for (const [name, value] of Object.entries(eleventys))
    if (!Object.hasOwn(data, name))
      Object.defineProperty(data, name, { value, writable: true, configurable: true })
  return data
}

/** Renders the components in the HTML that Eleventy writes. */
export async function competent(eleventy: EleventyConfig, options: EleventyOptions = {}): Promise<void> {
  const { transforms = {}, pathPrefix = '/' } = eleventy
  const htmlPlugins = transforms[HTML_PLUGINS] as Transform | undefined
  if (!htmlPlugins && 'versionCheck' in eleventy)
    throw new Error(
      `This Eleventy has no transform ${HTML_PLUGINS}, so its HTML plugins might run before components are rendered. Install Eleventy 3, or a later competent.`,
    )
  const base = options.base ?? pathPrefix
  const prefix = withSlashes(pathPrefix) || '/'
  const assetUrls =
    withSlashes(base) + withSlashes(options.assets?.replace(/^\./, '') ?? '_competent').slice(1)
  const withImagesIgnored = (html: string): string =>
    html.replace(/<img(?=\s(?:[^<>]*\s)?src="([^"]*))/g, (tag, url) =>
      url.includes(assetUrls) ? tag + IGNORE : tag,
    )
  /** By output path. An incremental run keeps the pages of earlier runs, whose links may change too. */
  const pages = new Map<string, OutputPage>()
  const scriptsByPath = new Map<string, string>()
  const dataByInput = new Map<string | undefined, object>()
  const ready = createSite({ ...options, base, out: eleventy.directories?.output })
  const log = new HostLog()
  let site: Site
  let [input, output] = ['', '']
  let pageUrls: object = {}
  let isOutdated = false
  let isWatching = false

  eleventy.on('eleventy.beforeWatch', (changed) => {
    isOutdated = changed.some((path) => resolve(path) === TRIGGER)
    // Under `--incremental`, Eleventy would render no page for a file that it does not know. With no file, it renders all.
    if (isOutdated) changed.length = 0
  })
  eleventy.on('eleventy.before', async ({ directories, runMode = 'build', incremental }) => {
    input = directories.input ?? '.'
    output = directories.output
    if (site && !isOutdated && !incremental) await site.reload()
    if (isOutdated || !incremental) pages.clear()
    site = await ready
    if (runMode === 'build' || isWatching) return
    isWatching = true
    if (!existsSync(TRIGGER)) trigger()
    site.watch(trigger)
  })
  eleventy.on('eleventy.contentMap', ({ urlToInputPath = {} }) => {
    pageUrls = urlToInputPath
  })
  eleventy.on('eleventy.reset', () => site?.close())
  // Eleventy gives a transform only `page`, so a preprocessor keeps the rest of each page's data.
  eleventy.addPreprocessor?.('competent', '*', (data) => void dataByInput.set(data.page.inputPath, data))

  eleventy.addTransform('competent', async function (content) {
    const { inputPath, outputPath } = this.page
    if (!(outputPath && /\.html?$/i.test(outputPath))) return content
    const page = await site.render(content, {
      path: relative(output, outputPath),
      filename: inputPath?.replace(/^\.\//, ''),
      data: dataFor({ ...dataByInput.get(inputPath), page: this.page }, options.data),
      withIds: htmlPlugins && ((html) => htmlPlugins.call(this, withImagesIgnored(html))),
    })
    log.add(page)
    const ownUrl = prefix + this.page.url?.slice(1)
    const isInSite = (url: string): boolean =>
      url !== ownUrl && (url in pageUrls || existsSync(join(input, url)))
    pages.set(outputPath, {
      ...page,
      prefixed: prefixedUrls(content, page.html, prefix, isInSite),
      stamp: stampOf(outputPath),
    })
    return withImagesIgnored(page.html)
  })
  // Transforms run in the order of this object's keys.
  if (htmlPlugins && delete transforms[HTML_PLUGINS]) transforms[HTML_PLUGINS] = htmlPlugins
  eleventy.addTransform('competent:urls', async function (content) {
    const page = pages.get(this.page.outputPath || '')
    if (!page || typeof content !== 'string') return content
    // The URL of an imported file has its base already.
    const html = content.replaceAll(IGNORE, '').replaceAll(prefix.slice(0, -1) + assetUrls, assetUrls)
    return withOnePrefix(html, prefix, page.prefixed)
  })

  // The bundle's name is known only when all pages are, so the links are added to the written files.
  async function linkPages({ outputMode, runMode, results = [] }: Details): Promise<void> {
    if (isOutdated && pages.size === 0 && scriptsByPath.size > 0)
      throw new Error(
        'This Eleventy rendered no page after a component changed. Run it without --incremental.',
      )
    // A dry run writes no file.
    const written = [...pages].filter(([path, { stamp }]) => existsSync(path) && stampOf(path) !== stamp)
    if (outputMode !== 'fs' || written.length === 0) return
    for (const [path, page] of written)
      if (page.stamp !== undefined)
        Object.assign(page, { html: readFileSync(path, 'utf8'), stamp: undefined })
    const linked = await site.link(written.map(([, page]) => page))
    log.add(linked)
    for (const [name, bytes] of linked.assets) {
      mkdirSync(dirname(join(output, name)), { recursive: true })
      writeFileSync(join(output, name), bytes)
    }
    const resultFor = new Map(results.map((result) => [result.outputPath, result]))
    for (const [index, [path, page]] of written.entries()) {
      const content = linked.pages[index]
      if (content !== (page.linked ?? page.html)) writeFileSync(path, content)
      page.linked = content
      // Eleventy's dev server morphs the open page into `content`, which runs no new script. It reloads a page whose URL it does not find.
      const result = Object.assign(resultFor.get(path) ?? {}, { content })
      if (runMode === 'serve' && scriptsByPath.get(path) !== scriptsIn(content)) result.url += '#'
      scriptsByPath.set(path, scriptsIn(content))
    }
  }
  eleventy.on('eleventy.after', async (details) => {
    await linkPages(details)
    log.failIfWarned(options.strict && !isWatching)
  })

  eleventy.addWatchTarget(TRIGGER)
  await ready
}

export default competent

/** What `require` gives. */
const commonJs = Object.assign(competent, { competent, default: competent })

export { commonJs as 'module.exports' }
