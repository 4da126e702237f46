/** `HtmlBasePlugin` puts the path prefix before each URL, also before one that a component has given it already. */
import { escapePattern } from '../../scan/keys.js'

export const withSlashes = (path: string): string =>
  `/${path}/`.replace(/^\/(?=\w+:\/\/|\/\/\w)|^\/+(?=\/)|(?<=\/)\/+$/g, '')

const urlsUnder = (prefix: string): string => `${escapePattern(prefix)}[^"'\\s<>?#,]*`

/** The plugin encodes what a component may have left as it is. */
const normal = (url: string): string => new URL(`http://localhost/${url}`).pathname

/**
 * The URLs under the prefix that components have written into `html`. One that `isOwn` stays as Eleventy treats it: a site
 * under /docs/ may well have a folder of that name.
 */
export function prefixedUrls(
  source: string,
  html: string,
  prefix: string,
  isOwn: (url: string) => boolean,
): string[] {
  const find = (text: string) => new Set(text.match(new RegExp(`(?<=["',] ?)${urlsUnder(prefix)}`, 'g')))
  const written = find(source)
  return prefix === '/' ? [] : [...find(html)].filter((url) => !(written.has(url) || isOwn(url))).map(normal)
}

/** Takes the second prefix off these URLs. */
export const withOnePrefix = (html: string, prefix: string, urls: string[]): string =>
  urls.length === 0
    ? html
    : html.replace(
        new RegExp(`${escapePattern(prefix.slice(0, -1))}(${urlsUnder(prefix)})`, 'g'),
        (twice, url) => (urls.includes(normal(url)) ? url : twice),
      )
