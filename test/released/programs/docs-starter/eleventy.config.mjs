import { join } from 'node:path'
import { HtmlBasePlugin } from '@11ty/eleventy'
import competent from 'competent/eleventy'
import * as pagefind from 'pagefind'
import { links, urlOf } from './links.mjs'
import { markdown, titleOf } from './markdown.mjs'

export const config = { templateFormats: ['md'], markdownTemplateEngine: false }

export default async function (eleventy) {
  await eleventy.addPlugin(competent, { inlineStyles: true })
  eleventy.addPlugin(HtmlBasePlugin)
  eleventy.addPlugin(links)
  eleventy.amendLibrary('md', markdown)
  eleventy.ignores.add('**/node_modules/**')

  eleventy.addGlobalData('layout', 'page.njk')
  eleventy.addGlobalData(
    'permalink',
    () =>
      ({ page }) =>
        urlOf(page.inputPath),
  )
  eleventy.addPreprocessor('title', 'md', (data, text) => {
    data.title ??= titleOf(text) ?? data.page.fileSlug
  })
  eleventy.addFilter('sidebar', (pages) =>
    pages
      .toSorted((a, b) => (a.data.order ?? 100) - (b.data.order ?? 100) || a.url.localeCompare(b.url, 'en'))
      .map(({ url, data }) => ({ url, title: data.title })),
  )

  eleventy.on('eleventy.after', async ({ directories, results, outputMode }) => {
    if (outputMode !== 'fs') return
    const { index } = await pagefind.createIndex()
    for (const { url, content } of results) await index.addHTMLFile({ url: url.replace(/#$/, ''), content })
    const { errors } = await index.writeFiles({ outputPath: join(directories.output, 'pagefind') })
    await pagefind.close()
    if (errors.length > 0) throw new Error(errors.join('\n'))
  })
}
