// What a short run costs, beside a built checkout of another version: npm run bench -- start <checkout> [file]
import { spawnSync } from 'node:child_process'
import { readFileSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { cwd, OWN, write } from './builds.js'
import { measure, median, table } from './measure.js'
import { makeCard, makePage, withCards } from './pages.js'

const [other, file] = process.argv.slice(2)
const checkouts = other ? [OWN, resolve(other)] : [OWN]
const load = (checkout, path) => import(pathToFileURL(join(checkout, path)))

write(
  'usage.cjs',
  "process.on('exit', () => require('fs').writeSync(2, JSON.stringify(process.resourceUsage())))",
)
write(
  'components/x-card.jsx',
  'export default ({ title, href, children }) => <article class="card"><h2>{title}</h2><p>{children}</p><a href={href}>More</a></article>',
)

/** Milliseconds of processor time for a process, in all its threads. */
function processorTime(args) {
  for (const folder of ['dist', '.competent']) rmSync(join(cwd, folder), { recursive: true, force: true })
  const { stderr, status } = spawnSync(process.execPath, ['-r', './usage.cjs', ...args], {
    cwd,
    encoding: 'utf8',
  })
  if (status !== 0) throw new Error(stderr)
  const { userCPUTime, systemCPUTime } = JSON.parse(stderr)
  return (userCPUTime + systemCPUTime) / 1000
}

const rows = []
const add = (What, [own, others]) =>
  rows.push({ What, ms: own, ...(other && { [other]: others, ratio: own / others }) })
function time(what, rounds, argsFor) {
  const runs = Array.from({ length: rounds }, () =>
    checkouts.map((checkout) => processorTime(argsFor(checkout))),
  )
  add(
    what,
    checkouts.map((_, at) => median(runs.map((run) => run[at]))),
  )
}

time('Node with nothing to do', 21, () => ['-e', ''])
time('Importing competent', 21, (checkout) => [join(checkout, 'dist/index.js')])
const page = makePage(20_000, 10).replace('<x-card', '$& client:visible')
for (const [count, rounds] of [
  [1, 15],
  [1000, 7],
]) {
  for (let n = 0; n < count; n++) write(`site/${n % 100}/${n}.html`, page)
  time(`A build of ${count} with an island each`, rounds, (checkout) => [
    join(checkout, 'dist/cli/main.js'),
    'build',
    '--quiet',
  ])
}
rmSync(cwd, { recursive: true })

const text = file ? withCards(readFileSync(file, 'utf8'))[0] : makePage(56_000, 10)
const instances = makePage(200_000, 2000)
const [byRule, byRenderer] = [{}, {}]
for (const checkout of checkouts) {
  const { competent, createRenderer, Replaceable } = await load(checkout, 'dist/index.js')
  const { h } = await load(checkout, 'node_modules/preact/dist/preact.mjs')
  const components = { 'x-card': makeCard(h) }
  const [rule, renderer] = [competent(components), createRenderer(components)]
  byRule[checkout] = () => Replaceable.replace(new Replaceable(rule), text)
  byRenderer[checkout] = async () => (await renderer.render(instances)).html
}
add('The rule on one page', Object.values(await measure(byRule)))
add('2,000 instances in a string', Object.values(await measure(byRenderer)))

table('Milliseconds, as medians. The checkouts take turns', rows)
