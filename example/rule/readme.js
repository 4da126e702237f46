// Writes dist/README.md. A string that a component returns to the rule is markup, or here Markdown.
import { mkdir, readFile, writeFile } from 'node:fs/promises'
import { competent, Replaceable } from 'competent'

const source = await readFile('README.source.md', 'utf8')

const components = {
  'x-contents': () =>
    Array.from(source.matchAll(/^## (.*)/gm), ([, title]) => `- [${title}](#${title.toLowerCase()})`),
  async 'x-version'({ name }) {
    const { dependencies } = JSON.parse(await readFile('package.json', 'utf8'))
    return `\`${name}@${dependencies[name]}\``
  },
}
const rule = competent(components, {
  format: 'markdown',
  onFail(_key, error) {
    throw error
  },
})

await mkdir('dist', { recursive: true })
await writeFile('dist/README.md', await Replaceable.replace(new Replaceable(rule), source))
