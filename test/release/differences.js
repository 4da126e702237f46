// What the working tree does otherwise than the last release.
import { MEANT } from './meant.js'

const steady = (text) =>
  text
    .replace(/-[\w-]{8}(?=\.(?:js|css|svg|png|webp|woff2?)\b)|(?<=by(?:":"|&#x22;:&#x22;))[\w-]{8}/g, '-HASH')
    .replace(/competent-release\/(?:current|release)/g, '<root>')

/** Each text and number of a result, by its place there. Names that differ only by a hash share a place. */
function leavesOf(value, place = '', leaves = new Map()) {
  if (typeof value !== 'object' || value === null)
    return leaves.set(place, [...(leaves.get(place) ?? []), steady(`${value}`)].sort())
  for (const [name, each] of Object.entries(value)) leavesOf(each, `${place}/${steady(name)}`, leaves)
  return leaves
}

/** Both texts, from just before the first character in which they differ. */
function excerpts(was, is) {
  let at = 0
  while (at < was.length && was[at] === is[at]) at++
  return [was, is].map((text) => JSON.stringify(text.slice(Math.max(0, at - 40), at + 120))).join(' is now ')
}

/** Prints the differences that are meant, and returns the others. */
export function unmeantDifferences(released, current) {
  const sides = [leavesOf(released), leavesOf(current)]
  return [...new Set(sides.flatMap((side) => [...side.keys()]))].flatMap((place) => {
    let texts = sides.map((side) => side.get(place)?.join('\n') ?? '(nothing)')
    for (const { step, at, text } of MEANT) {
      if (texts[0] === texts[1] || !at.test(place)) continue
      const without = texts.map((each) => each.replace(text, ''))
      if (without.join() !== texts.join()) console.log(`Meant, in ${place}: ${step}`)
      texts = without
    }
    return texts[0] === texts[1] ? [] : `${place}: ${excerpts(...texts)}`
  })
}
