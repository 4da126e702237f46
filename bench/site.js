import { rmSync } from 'node:fs'
import { resolve } from 'node:path'
import { build, compare, cwd, OWN, write } from './builds.js'
import { table } from './measure.js'
import { makePage } from './pages.js'

const [other] = process.argv.slice(2)

write(
  'components/x-card.jsx',
  'export default ({ title, href, children }) => <article class="card"><h2>{title}</h2><p>{children}</p><a href={href}>More</a></article>',
)
const page = makePage(20_000, 10)
// The pages are read first, which counts against it.
const FROM_MEMORY = `import { readdirSync, readFileSync } from 'node:fs'
  import { createSite } from ${JSON.stringify(resolve(OWN, 'dist/build/index.js'))}
  const paths = readdirSync('site', { recursive: true }).filter((path) => path.endsWith('.html'))
  const site = await createSite()
  await site.link(await Promise.all(paths.map((path) => site.render(readFileSync('site/' + path, 'utf8'), { path }))))
  await site.close()`
const rows = []
for (const count of [1, 1000, 10_000]) {
  for (let n = 0; n < count; n++)
    write(`site/${n % 100}/${n}.html`, n % 10 ? page : page.replace('<x-card', '$& client:visible'))
  const cases = other
    ? { build: build({}), [other]: build({}, other) }
    : {
        'fs.cpSync': "import { cpSync } from 'node:fs'\ncpSync('site', 'dist', { recursive: true })",
        build: build({}),
        'with one worker': build({ workers: 1 }),
        'createSite, from memory': FROM_MEMORY,
        'incremental, nothing changed': build({ incremental: true }),
      }
  rows.push({ Pages: count, ...compare(cases) })
}
rmSync(cwd, { recursive: true })
table('Time and peak memory for pages of 20 KB with 10 instances, one page in ten with an island', rows)
