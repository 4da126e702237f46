import { readFile, stat } from 'node:fs/promises'
import { extname, join } from 'node:path'
import { isWithin, realPath } from '../compile/paths.js'

const TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.mjs': 'text/javascript; charset=utf-8',
  '.md': 'text/plain; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.ico': 'image/x-icon',
  '.jpg': 'image/jpeg',
}
for (const name of ['avif', 'gif', 'jpeg', 'png', 'webp']) TYPES[`.${name}`] = `image/${name}`
for (const name of ['json', 'pdf', 'wasm', 'xml']) TYPES[`.${name}`] = `application/${name}`
for (const name of ['mp4', 'webm']) TYPES[`.${name}`] = `video/${name}`
for (const name of ['otf', 'ttf', 'woff', 'woff2']) TYPES[`.${name}`] = `font/${name}`

export const contentType = (path: string): string =>
  TYPES[extname(path).toLowerCase()] ?? 'application/octet-stream'

export type Found = { path: string; bytes: Buffer } | 'folder' | undefined

/** The file of `root` that a decoded URL path names. Neither `..` nor a link leads out of it. */
export async function findFile(root: string, name: string): Promise<Found> {
  const isFolderUrl = name === '' || name.endsWith('/')
  for (const candidate of isFolderUrl ? [`${name}index.html`, `${name}index.htm`] : [name, `${name}.html`]) {
    const path = realPath(join(root, candidate))
    const found = isWithin(root, path) ? await stat(path).catch(() => undefined) : undefined
    if (found?.isFile()) return { path, bytes: await readFile(path) }
    if (found?.isDirectory() && !isFolderUrl) return 'folder'
  }
  return undefined
}
