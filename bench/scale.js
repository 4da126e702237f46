// What the size of a site costs `competent dev`: its start, and one edit to a component. It reads /proc, so it needs Linux.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, rmSync } from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { freePort } from '../test/support/ports.js'
import { folderWith, writeFiles } from './folder.js'
import { median, table } from './measure.js'
import { makePage } from './pages.js'

const CLI = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url))
const card = (text) => ({
  'components/x-card.jsx': `export default ({ children }) => <p>${text}{children}</p>`,
})
const page = makePage(20_000, 10)
const siteOf = (count) =>
  folderWith({
    ...card(''),
    ...Object.fromEntries(Array.from({ length: count }, (_, n) => [`site/${n % 100}/${n}.html`, page])),
  })

async function until(url, text, pause) {
  while (
    !(
      await fetch(url).then(
        (response) => response.text(),
        () => '',
      )
    ).includes(text)
  )
    await setTimeout(pause)
}

/** The processor time of all of a process's threads, in milliseconds. */
function usedBy({ pid }) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ')
  return 10 * (Number(fields[11]) + Number(fields[12]))
}

async function withDev(cwd, use) {
  const port = await freePort()
  const url = `http://127.0.0.1:${port}/0/0.html`
  const start = performance.now()
  const child = spawn(process.execPath, [CLI, 'dev', '--port', port], { cwd, stdio: 'ignore' })
  await until(url, '<p>', 20)
  const result = use ? await use(child, url) : performance.now() - start
  child.kill()
  await once(child, 'close')
  return result
}

const EDITS = 10
const editTime = (cwd) =>
  withDev(cwd, async (child, url) => {
    await setTimeout(2000)
    const before = usedBy(child)
    for (let edit = 0; edit < EDITS; edit++) {
      writeFiles(cwd, card(`Edit ${edit}.`))
      await setTimeout(200)
      await until(url, `Edit ${edit}.`, 200)
      await setTimeout(600)
    }
    return (usedBy(child) - before) / EDITS
  })

const sites = [1, 10_000].map(siteOf)
const rows = []
for (const [What, rounds, time] of [
  ['Until dev first answers', 5, withDev],
  ['Processor time of an edit', 3, editTime],
]) {
  const samples = [[], []]
  for (let round = 0; round < rounds; round++)
    for (const [at, site] of sites.entries()) samples[at].push(await time(site))
  const [small, large] = samples.map(median)
  rows.push({ What, '1 page': small, '10,000 pages': large, factor: large / small })
}
for (const site of sites) rmSync(site, { recursive: true })
table('Milliseconds', rows)
