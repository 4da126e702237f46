import { mkdir, readFile, writeFile } from 'node:fs/promises'
import { dirname, join, relative } from 'node:path'
import { toSlashes } from '../compile/paths.js'
import { formatOf, type Usage } from '../site/page.js'
import type { SiteOptions } from '../site/settings.js'
import { HostedSite } from './hosted-site.js'

/** `base` defaults to Eleventy's `pathPrefix`. */
export type EleventyOptions = SiteOptions

/** The part of Eleventy's configuration API that is used. */
export interface EleventyConfig {
  pathPrefix?: string
  addWatchTarget(path: string): void
  addTransform(
    name: string,
    transform: (this: { page: { outputPath?: string | false } }, content: string) => Promise<string>,
  ): void
  on(
    event: string,
    listener: (details: { directories: { output: string }; outputMode: string }) => unknown,
  ): void
}

/** Renders the components in the HTML that Eleventy writes. */
export function competent(eleventy: EleventyConfig, options: EleventyOptions = {}): void {
  const site = new HostedSite({ ...options, base: options.base ?? eleventy.pathPrefix })
  const usages = new Map<string, Usage>()

  eleventy.addWatchTarget(`./${toSlashes(relative('', site.components))}/`)
  eleventy.on('eleventy.before', () => {
    site.invalidate()
    usages.clear()
  })

  eleventy.addTransform('competent', async function (content) {
    const { outputPath } = this.page
    if (!outputPath || formatOf(outputPath) !== 'html') return content
    const { html, usage } = await site.render(content, outputPath)
    for (const { message } of usage.warnings) console.warn(message)
    if (usage.islands > 0 || usage.styles.length > 0) usages.set(outputPath, usage)
    return html
  })

  // The bundle's name is known only when all pages are, so the links are added to the written files.
  eleventy.on('eleventy.after', async ({ directories: { output }, outputMode }) => {
    if (outputMode !== 'fs') return
    for (const [path, usage] of usages) {
      await writeFile(
        path,
        await site.link(await readFile(path, 'utf8'), toSlashes(relative(output, path)), usage),
      )
    }
    for (const [name, bytes] of site.assets) {
      await mkdir(dirname(join(output, name)), { recursive: true })
      await writeFile(join(output, name), bytes)
    }
  })
}

export default competent
