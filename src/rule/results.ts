import { type Maybe, Output } from '../shared/maybe.js'
import { upgrade } from './preact8.js'

/** To the rule a string is trusted markup, and the items of an array are joined by `sep`. */
export function writeResult(
  result: unknown,
  print: (children: unknown) => Maybe<string>,
  sep: string,
): Maybe<string> {
  if (typeof result === 'string') return result
  if (!Array.isArray(result)) return print(upgrade(result))
  const output = new Output()
  for (const [index, item] of result.entries()) {
    if (index > 0) output.add(sep)
    output.add(writeResult(item, print, sep))
  }
  return output.join()
}
