import { mkdir, readFile, writeFile } from 'node:fs/promises'
import { PAGE_BASE } from '../compile/compiled.js'
import { dirname, exists, realPath, relative, toPath } from '../compile/paths.js'
import { addToHead } from '../page/head.js'
import { readCompileOptions, type SiteOptions } from '../page/options.js'
import { formatOf } from '../page/render.js'
import { addUsage } from '../page/usage.js'
import { stampOf } from '../site/output/scratch.js'
import { type HostedPage, HostedSite } from './hosted-site.js'

/** `base` defaults to Eleventy's `pathPrefix`. */
export type EleventyOptions = SiteOptions

interface Details {
  directories: { output: string }
  outputMode: string
  incremental?: boolean
  results?: { outputPath?: string | false; content?: string }[]
}

/** The part of Eleventy's configuration API that is used. */
export interface EleventyConfig {
  pathPrefix?: string
  transforms?: Record<string, unknown>
  addWatchTarget(path: string, options?: { resetConfig?: boolean }): void
  addTransform(
    name: string,
    transform: (this: { page: { outputPath?: string | false } }, content: string) => Promise<string>,
  ): void
  on(event: string, listener: (details: Details) => unknown): void
}

/** The transform behind Eleventy's HTML plugins. It reads `<x-a />` as a start tag, and has to see components' links. */
const HTML_PLUGINS = '@11ty/eleventy/html-transformer'

/** Eleventy's image plugin would look for an imported file on disk, where it is not yet. */
const IGNORE = ' eleventy:ignore="competent"'
const IMPORTED_IMAGE = new RegExp(`<img(?=\\s(?:[^<>]*\\s)?src="${PAGE_BASE})`, 'g')

interface Linkable {
  page: HostedPage
  /** The stamp of the page's output file before this run. */
  stamp: string
  prefix: string
  /** The tags that were added to the output file. */
  tags?: string
}

/** Renders the components in the HTML that Eleventy writes. */
export function competent(eleventy: EleventyConfig, options: EleventyOptions = {}): void {
  const compiling = readCompileOptions({ ...options, base: options.base ?? eleventy.pathPrefix }, 'page')
  const site = new HostedSite(compiling, options, console.warn)
  /** The pages by output path. An incremental run keeps the pages of earlier runs, which `everyPage` needs. */
  const pages = new Map<string, Linkable>()
  let output = ''

  // Without `resetConfig`, an incremental run would render no page after a component is edited.
  for (const { kind, path } of compiling.components)
    if (kind !== 'package')
      eleventy.addWatchTarget(`./${relative('', path)}${kind === 'folder' ? '/' : ''}`, {
        resetConfig: true,
      })
  eleventy.on('eleventy.before', ({ directories, incremental }) => {
    output = directories.output
    compiling.outputs = [realPath(output)]
    site.reset()
    if (!incremental) pages.clear()
  })

  eleventy.addTransform('competent', async function (content) {
    const { outputPath } = this.page
    if (!outputPath || formatOf(outputPath) !== 'html') return content
    const { html, ...page } = await site.render(content, outputPath, relative(output, outputPath))
    pages.delete(outputPath)
    if (!site.needsLinks(page, html)) return html
    pages.set(outputPath, { page, stamp: stampOf(outputPath), prefix: '' })
    return html.replace(IMPORTED_IMAGE, `$&${IGNORE}`)
  })
  // Transforms run in the order of this object's keys.
  const { transforms = {} } = eleventy
  const htmlPlugins = transforms[HTML_PLUGINS]
  if (!htmlPlugins)
    throw new Error(
      `This Eleventy has no transform ${HTML_PLUGINS}, so its HTML plugins might run before components are rendered. Install Eleventy 3, or a later competent.`,
    )
  delete transforms[HTML_PLUGINS]
  transforms[HTML_PLUGINS] = htmlPlugins
  eleventy.addTransform('competent:urls', async function (content) {
    const path = this.page.outputPath || ''
    const found = pages.get(path)
    if (!found) return content
    const { html, prefix } = site.settle(found.page, content.replaceAll(IGNORE, ''), relative(output, path))
    found.prefix = prefix
    return html
  })

  // The bundle's name is known only when all pages are, so the links are added to the written files.
  eleventy.on('eleventy.after', async ({ outputMode, results = [] }) => {
    // A dry run writes no file.
    const written = [...pages].filter(([path, { stamp }]) => exists(path) && stampOf(path) !== stamp)
    if (outputMode !== 'fs' || written.length === 0) return
    for (const [, { page }] of written) addUsage(site.used, page.usage)
    const components = await site.compiler.components()
    const resultFor = new Map(results.map((result) => [result.outputPath, result]))
    for (const [path, linkable] of written) {
      const { page, prefix, tags: old } = linkable
      const tags = await site.tagsFor({ ...page, components }, prefix)
      linkable.tags = tags
      if (tags === old) continue
      const html = await readFile(path, 'utf8')
      const content = old ? html.replace(old, () => tags) : addToHead(html, tags, 'html')
      await writeFile(path, content)
      // Eleventy's dev server updates the open page from `content`, and not from the file.
      Object.assign(resultFor.get(path) ?? {}, { content })
    }
    for (const [name, bytes] of site.assets) {
      await mkdir(dirname(toPath(output, name)), { recursive: true })
      await writeFile(toPath(output, name), bytes)
    }
  })
}

export default competent

/** What `require` gives. */
const commonJs = Object.assign(competent, { competent, default: competent })

export { commonJs as 'module.exports' }
