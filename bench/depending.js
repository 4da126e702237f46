// What it costs --incremental that each page depends on three files of its own.
import { rmSync } from 'node:fs'
import { build, compare, cwd, write } from './builds.js'
import { table } from './measure.js'
import { makePage } from './pages.js'

const PAGES = 10_000
const page = makePage(20_000, 10)
write('plain/x-card.jsx', 'export default ({ children }) => <article>{children}</article>')
write('plain/x-include.jsx', 'export default ({ file }) => <pre>{file}</pre>')
write(
  'depending/x-include.jsx',
  `import { readFileSync } from 'node:fs'
  import { useMeta } from 'competent/component'
  export default ({ file }) => <pre>{readFileSync(useMeta().dependOn(file), 'utf8')}</pre>`,
)
for (let n = 0; n < PAGES; n++) {
  const files = ['a', 'b', 'c'].map((name) => `notes/${n % 100}/${n}-${name}.txt`)
  for (const file of files) write(file, file)
  write(
    `site/${n % 100}/${n}.html`,
    page + files.map((file) => `<x-include file="../../${file}" />`).join(''),
  )
}
const cases = {
  'without files': build({ components: 'plain', incremental: true }),
  'three files each': build({ components: ['depending', 'plain'], incremental: true }),
}
table('Time and peak memory of --incremental, with nothing changed', [{ Pages: PAGES, ...compare(cases) }])
rmSync(cwd, { recursive: true })
