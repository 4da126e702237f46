const TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.mjs': 'text/javascript; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.htm': 'text/html; charset=utf-8',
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
  TYPES[path.slice(path.lastIndexOf('.')).toLowerCase()] ?? 'application/octet-stream'
