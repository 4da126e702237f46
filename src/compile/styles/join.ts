import { posix } from 'node:path'
import { hash } from '../../shared/node/hash.js'
import type { Assets } from '../compiled.js'

const CHARSET = '@charset "UTF-8";'

/** Matches CSS with a rule that holds only at the top of a file, or for all of its file. */
const NEEDS_OWN_FILE = /@(?:import|namespace)\b/

/** Without `@charset`, a browser reads the file in the encoding of the page. */
const bytesOf = (css: string): Buffer => Buffer.from(/\P{ASCII}/u.test(css) ? CHARSET + css : css)

/** Adds a stylesheet under a hashed name, and returns that. Equal ones in two places of the order are two files. */
export function addSheet(assets: Assets, pattern: string, css: string): string {
  const bytes = bytesOf(css)
  let name = pattern
    .replace(/\[hash(?::(\d+))?\]/g, (_, length = 8) => hash(bytes).slice(0, length))
    .replace(/\.?\[ext(?:name)?\]$/, '.css')
  while (assets.has(name)) name = name.replace(/\.css$/, '0.css')
  assets.set(name, bytes)
  return name
}

/** These finished stylesheets in as few files as keep their meaning. */
export function joinStyles(names: readonly string[], assets: Assets): Assets {
  const texts: string[] = []
  for (const name of names) {
    const css = new TextDecoder().decode(assets.get(name)).replace(CHARSET, '')
    const last = texts.at(-1)
    if (last === undefined || NEEDS_OWN_FILE.test(css) || last.includes('@namespace')) texts.push(css)
    else texts[texts.length - 1] += `\n${css}`
  }
  const joined: Assets = new Map()
  for (const css of texts) addSheet(joined, posix.join(posix.dirname(names[0]), 'site-[hash].css'), css)
  return joined
}
