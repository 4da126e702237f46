// Feeds one target random input. Each round checks results, then looks for faster-than-linear growth.
import fc from 'fast-check'

const [name, seconds] = process.argv.slice(2)
const target = (await import('./targets.js'))[name] ?? (await import(`./${name}.js`))
const firstSeed = Number(process.env.SEED ?? Date.now() % 1e9)
const deadline = Date.now() + seconds * 1000
const findings = new Set()
const counts = { inputs: 0, 'growth checks': 0 }

function report(kind, input, detail) {
  if (findings.size < 10)
    console.error(
      `${name}: ${kind}: ${fc.stringify(input).replace(/("[^"]{300})[^"]+/g, '$1…')}\n  ${detail}`,
    )
  findings.add(input)
}

async function time(text) {
  const start = process.cpuUsage()
  await target.run(text)
  return process.cpuUsage(start).user / 1000
}

/** Four times the input may take about four times as long. A suspect is timed again, larger. */
async function checkGrowth(pieces) {
  const [start, unit, end] = pieces
  if (!unit) return
  const sized = (length) => start + unit.repeat(length / unit.length) + end
  counts['growth checks']++
  if ((await time(sized(20_000))) < 40) return
  const best = async (length) => Math.min(await time(sized(length)), await time(sized(length)))
  const [small, large] = [await best(20_000), await best(80_000)]
  if (large > 250 && large > small * 10) report('growth', pieces, `${small} ms, then ${large} ms`)
}

for (let seed = firstSeed; Date.now() < deadline && findings.size < 10; seed++) {
  for (const input of fc.sample(target.input, { seed, numRuns: target.batch ?? 200 })) {
    counts.inputs++
    await target.check(input).catch((error) => report('fault', input, error.message.slice(0, 400)))
  }
  for (const pieces of fc.sample(fc.tuple(target.piece, target.piece, target.piece), { seed, numRuns: 5 })) {
    await checkGrowth(pieces).catch((error) => report('crash', pieces, error.message.slice(0, 400)))
  }
}
await target.close?.()
console.log(name, JSON.stringify({ seed: firstSeed, ...counts, findings: findings.size }))
process.exitCode = findings.size > 0 ? 1 : 0
