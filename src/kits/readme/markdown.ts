import { readFileSync } from 'node:fs'

/** Text that stays text, on one line. */
export const plain = (text: string): string => text.replace(/[\\`*_[\]<>&~|$]/g, '\\$&').replace(/\s+/g, ' ')

/** Code in a fence that is longer than any run of backticks in it. */
export function fenced(code: string, language: string): string {
  const runs: string[] = code.match(/`+/g) ?? []
  const fence = '`'.repeat(runs.reduce((most, run) => Math.max(most, run.length + 1), 3))
  return `${fence}${language.replace(/[\s`]/g, '')}\n${code}\n${fence}`
}

/** A file's text, without a byte order mark. `name` is for messages. */
export function readText(path: string, name: string): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(readFileSync(path))
  } catch (error) {
    if (error instanceof TypeError) throw new Error(`${name} is not UTF-8. Save it as that.`)
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error
    throw new Error(`There is no file ${name}. A path is taken from the page's folder.`)
  }
}
