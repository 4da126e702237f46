import { lookup } from 'mrmime'

/** Markdown is shown, and not downloaded. */
const OWN: Record<string, string> = {
  md: 'text/plain',
  ico: 'image/x-icon',
  flac: 'audio/flac',
  xml: 'application/xml',
}

export function contentType(path: string): string {
  const extension = path.slice(path.lastIndexOf('.') + 1).toLowerCase()
  const type = Object.hasOwn(OWN, extension) ? OWN[extension] : lookup(extension)
  return typeof type !== 'string'
    ? 'application/octet-stream'
    : type.startsWith('text/')
      ? `${type}; charset=utf-8`
      : type
}
