// Projects that are made with `competent init docs`.
import { readFile } from 'node:fs/promises'
import { expect } from 'vitest'
import { serve } from './browser.js'
import { project } from './project.js'

/** What the starter installs is linked from the checkout. */
export async function docsProject(files, root) {
  const site = project(files, root)
  expect(await site.cli('init docs')).toMatchObject({ code: 0, stderr: '' })
  return site.link(
    'competent',
    ...Object.keys(JSON.parse(site.read('package.json').replace('\uFEFF', '')).dependencies),
  )
}

/** Serves `_site` under `/base/` as a static host would, with a strict policy. Returns that URL. */
export const host = async (site, onRequest) =>
  `${await serve(async (path, response) => {
    await onRequest?.(path)
    response.setHeader('content-security-policy', "default-src 'self'")
    const name = decodeURIComponent(path)
      .replace(/^\/base/, '_site')
      .replace(/\/$/, '/index.html')
    const found = path.startsWith('/base/') && (await readFile(site.path(name)).catch(() => undefined))
    if (!found) response.statusCode = 404
    return found || site.read('_site/404.html')
  })}/base/`
