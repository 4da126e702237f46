// Builds the README and docs/ into a site, with `competent/docs`: node scripts/docs.js [output]
import { build } from 'competent/build'
import { docs } from 'competent/docs'

const out = process.argv[2] ?? '_site'
const input = ['README.md', 'docs', 'CHANGELOG.md', 'CONTRIBUTING.md', 'example/README.md']
const { failures, warnings } = await build(docs({ input, out }))
for (const { message } of [...failures, ...warnings]) console.error(message)
if (failures.length + warnings.length > 0) process.exitCode = 1
else console.log(`To open it, run: node dist/cli/main.js dev ${out}`)
