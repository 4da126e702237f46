// Each feature through each interface that has it: npm run bench -- breadth [checkout] [feature or interface…]
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { FEATURES } from './features.js'
import { median, table } from './measure.js'

const INTERFACES = ['renderer', 'rule', 'build', 'createSite', 'middleware', 'render']
const args = process.argv.slice(2)
const other = args.find((path) => existsSync(resolve(path, 'dist/index.js')))
const checkouts = [resolve(import.meta.dirname, '..'), ...(other ? [resolve(other)] : [])]

/** The names that the arguments choose, or all of them. */
const chosen = (names) =>
  names.some((name) => args.includes(name)) ? names.filter((name) => args.includes(name)) : names

async function ask(child, cell) {
  child.send(cell)
  const [{ milliseconds, problem }] = await once(child, 'message')
  // The other checkout may lack a feature.
  if (problem && child.spawnargs.includes(checkouts[0])) throw new Error(problem)
  return milliseconds
}

/** Sizes and checkouts take turns, so that a slow spell of the machine meets them all. */
async function timeCell(children, through) {
  const isSlow = through === 'build' || through === 'render'
  const [warmUps, counted] = isSlow ? [1, 5] : [3, 11]
  const rounds = []
  for (let round = 0; round < warmUps + counted; round++) {
    const times = []
    for (const size of [1, 10])
      for (const child of children) times.push(await ask(child, { through, times: size }))
    if (round >= warmUps) rounds.push(times)
  }
  const [small, large] = [0, children.length]
  const ratio = (at, to) => median(rounds.map((times) => times[at] / times[to]))
  return {
    milliseconds: [small, large].map((at) => median(rounds.map((times) => times[at]))),
    growth: ratio(large, small),
    shares: other ? [small, large].map((at) => ratio(at, at + 1)) : [],
  }
}

const results = new Map()
for (const name of chosen(Object.keys(FEATURES))) {
  const children = checkouts.map((checkout) => fork(new URL('cells.js', import.meta.url), [checkout, name]))
  const cells = {}
  for (const through of chosen(INTERFACES))
    if (FEATURES[name].interfaces.includes(through)) cells[through] = await timeCell(children, through)
  for (const child of children) child.disconnect()
  results.set(name, cells)
}

const digits = (number) => (number >= 100 ? Math.round(number) : number.toPrecision(3))
const share = (number) => (Number.isNaN(number) ? '–' : number.toFixed(2))
const print = (title, show) =>
  table(
    title,
    Array.from(results, ([Feature, cells]) => ({
      Feature,
      ...Object.fromEntries(
        chosen(INTERFACES).map((through) => [through, cells[through] ? show(cells[through]) : '']),
      ),
    })),
  )

print(
  'Milliseconds for 20 documents, and how many times longer 200 take',
  ({ milliseconds: [small], growth }) => `${digits(small)} (×${growth.toFixed(1)})`,
)
if (other)
  print(`The share of the time of ${other}, for 20 documents and for 200`, ({ shares }) =>
    shares.map(share).join(', '),
  )
