// The reference pages against the published types.
import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { expect, test } from 'vitest'
import { project, run } from '../support/project.js'

/** Each section of the reference, with the type whose members it is to describe. */
const SECTIONS = [
  ['options', '# Options', "import('competent/build').Config"],
  ['renderer', '## Options', "Omit<import('competent').RenderOptions, Exclude<Shared, 'onError'>>"],
  ['components', '## `useMeta()`', "import('competent').Meta"],
  ['server', '## Options', "Omit<import('competent/server').MiddlewareOptions, Exclude<Shared, 'data'>>"],
  ['generators', '## `site.render', "import('competent/build').SitePageOptions"],
  ['scripts', '## Options', "import('competent').ScriptOptions"],
  ['rule', '## Config', "import('competent').Config"],
  ['markup', '## Options', "import('competent/jsx').JsxOptions"],
]

/** What the examples use and do not make. */
const CONTEXT = `import { code, competent, makeComponentsScript, makeLoaderScript } from 'competent'
import { useMeta } from 'competent/component'
import { parseJsx } from 'competent/jsx'
import { toVNodes } from 'competent/markup'
import { createMiddleware } from 'competent/server'
declare const renderer: import('competent').Renderer, site: import('competent/build').Site
declare const exported: import('competent').ListedInstance[], map: import('competent').ComponentMap
declare const source: string, html: string, components: {}, Chart: () => null, React: typeof import('preact')
declare const markdown: { render(text: string): string }
declare const addHeadingIds: (html: string) => string
`

test('each option has a heading, and an example that compiles', async () => {
  const site = project({
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({
      extends: resolve('example/first/tsconfig.json'),
      compilerOptions: { noImplicitAny: false, types: ['node'] },
      include: ['*.tsx'],
    }),
  }).link('competent', 'preact', '@types/node')

  for (const [index, [page, heading, type]] of SECTIONS.entries()) {
    const level = heading.split(' ')[0]
    const section = readFileSync(`docs/${page}.md`, 'utf8')
      .split(new RegExp(`^(?=${level} )`, 'm'))
      .find((text) => text.startsWith(heading))
    const entries = section.split(`\n${level}# \``).slice(1)
    const names = entries.map((entry) => /\w+/.exec(entry)[0])
    site.write({
      [`${page}-${index}.tsx`]: `type Shared = keyof import('competent/build').Config
export const headings: Record<keyof ${type}, 1> = { ${names.map((name) => `${name}: 1`)} }`,
    })
    for (const [at, entry] of entries.entries()) {
      const example = /^```\w+\n(.*?)^```/ms.exec(entry)?.[1]
      expect(example, `${page}.md: ${names[at]}`).toContain(names[at])
      site.write({
        [`${page}-${index}-${names[at]}.tsx`]:
          CONTEXT + example.replace(/^export default/, `export const config: ${type} =`),
      })
    }
  }
  const result = await run(resolve('node_modules/.bin/tsc'), [], { cwd: site.dir })
  expect(result).toMatchObject({ code: 0, stdout: '' })
})
