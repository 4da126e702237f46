/** Keeps the reads from being optimised away. */
export let read = 0

/** Has V8 join a string that is still in pieces. Thousands of such strings, kept until the page is done, slow each garbage collection. */
export function flat(text) {
  read += text.charCodeAt(0)
  return text
}

const ROUNDS = 31
const ROUND_MILLISECONDS = 50

/**
 * The median milliseconds of each case. They take turns, so that a slow spell of the machine meets them all.
 * A character of each result is read, which makes V8 join a string that was left in pieces.
 */
export async function measure(cases) {
  const samples = Object.fromEntries(Object.keys(cases).map((name) => [name, []]))
  for (let round = 0; round < ROUNDS + 2; round++) {
    for (const [name, run] of Object.entries(cases)) {
      // Three samples are enough of what takes seconds.
      if (samples[name].length >= 3 && samples[name][0] > 500) continue
      let count = 0
      const start = performance.now()
      do {
        read += (await run()).charCodeAt(0)
        count++
      } while (performance.now() - start < ROUND_MILLISECONDS)
      if (round >= 2) samples[name].push((performance.now() - start) / count)
    }
  }
  return Object.fromEntries(Object.entries(samples).map(([name, times]) => [name, median(times)]))
}

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1]

const cell = (value) =>
  typeof value === 'number'
    ? Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 4 })
    : value

/** Prints rows of the same shape as a Markdown table. */
export function table(title, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`
  const names = Object.keys(rows[0])
  console.log(
    [
      `\n${title}\n`,
      line(names),
      line(names.map(() => '---')),
      ...rows.map((row) => line(Object.values(row).map(cell))),
    ].join('\n'),
  )
}
