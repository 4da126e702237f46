import { lstatSync, mkdirSync, readdirSync, readFileSync, readlinkSync, rmSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { build } from '../../dist/build/index.js'
import { checkAsync } from '../support/generate.js'
import { project } from '../support/project.js'

const folder = fc.array(fc.constantFrom('a', 'b'), { maxLength: 3 }).map((names) => names.join('/'))
const file = fc.tuple(folder, fc.constantFrom('p.html', 'q.txt')).map((parts) => join(...parts))
const place = fc.oneof(folder, file)
const layout = fc.record({
  input: folder,
  components: folder,
  outs: fc.array(folder, { minLength: 1, maxLength: 2 }),
  files: fc.array(file, { minLength: 3, maxLength: 10 }),
  links: fc.array(fc.tuple(place, place), { maxLength: 3 }),
})

const tried = (work) => {
  try {
    return work()
  } catch {}
}

/** What can be reached from a folder, by the name that it has there. */
function reachable(root, depth = 0) {
  return (tried(() => readdirSync(root)) ?? []).flatMap((name) => {
    const path = join(root, name)
    const content = tried(() => readFileSync(path, 'utf8'))
    if (content === undefined) return depth < 6 ? reachable(path, depth + 1) : []
    return [{ path, content, link: lstatSync(path).isSymbolicLink() && readlinkSync(path) }]
  })
}

test('whatever the layout, no page, component or file beside them changes', async () => {
  const outcomes = { built: 0, refused: 0 }
  await checkAsync(
    layout,
    async ({ input, components, outs, files, links }) => {
      const site = project({ 'package.json': '{}' })
      for (const [from, to] of links) {
        tried(() => mkdirSync(site.path(dirname(from)), { recursive: true }))
        tried(() => symlinkSync(site.path(to), site.path(from)))
      }
      for (const name of [...files, join(input, 'p.html')])
        tried(() => site.write({ [name]: `${name} <x-a/>` }))
      tried(() => site.write({ [join(components, 'x-a.js')]: 'export default () => 1' }))
      let sources = [input, components].flatMap((name) => reachable(site.path(name)))
      for (const out of [...outs, ...outs]) {
        const options = { input: site.path(input), components: site.path(components), out: site.path(out) }
        const result = await build(options).catch(
          (error) => expect(error.name).toBe('UsageError') && undefined,
        )
        outcomes[result?.pages ? 'built' : 'refused']++
        const now = sources.map(({ path }) => ({
          path,
          content: tried(() => readFileSync(path, 'utf8')),
          link: tried(() => readlinkSync(path)) ?? false,
        }))
        expect(now).toEqual(sources)
        // A source that goes makes the next build remove something.
        if (sources[0]?.path.endsWith('.txt')) rmSync(sources[0].path)
        sources = sources.filter(({ path }) => tried(() => readFileSync(path)))
      }
    },
    Number(process.env.RUNS ?? 150),
  )
  expect(Math.min(outcomes.built, outcomes.refused)).toBeGreaterThan(50)
})
