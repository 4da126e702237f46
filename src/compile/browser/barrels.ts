import { readFileSync } from 'node:fs'
import type { Plugin } from 'vite'
import { Locator } from '../../scan/lines.js'
import { exists, type Path, pathOf } from '../../shared/node/paths.js'
import { diagnosticAt, shortPath } from '../diagnostics.js'
import { parse, SCRIPT } from '../syntax.js'
import { asLog } from '../vite-messages.js'

/** A bundler keeps what a module does as it loads, such as `new Client(token)`, even if none of its exports is used. */
export const hintAtBarrels = (owns: (path: Path) => boolean = () => true): Plugin => ({
  name: 'competent:barrels',
  async generateBundle(_, bundle) {
    const isUsers = (id: string): boolean =>
      SCRIPT.test(id) && !id.includes('/node_modules/') && exists(id) && owns(pathOf(id))
    const unused = Object.values(bundle)
      .flatMap((file) => (file.type === 'chunk' ? Object.entries(file.modules) : []))
      .filter(
        ([id, { renderedLength, renderedExports }]) =>
          renderedLength > 0 && renderedExports.length === 0 && isUsers(id),
      )
    for (const [id] of unused) {
      const { importers = [], exports = [] } = this.getModuleInfo(id) ?? {}
      for (const barrel of exports.length > 0 ? importers.filter(isUsers) : []) {
        const source = readFileSync(barrel, 'utf8')
        const requests = parse(barrel, source).module.staticExports.flatMap(({ entries }) =>
          entries.flatMap(({ moduleRequest }) => moduleRequest ?? []),
        )
        const resolved = await Promise.all(requests.map(({ value }) => this.resolve(value, barrel)))
        const request = requests.find((_, index) => resolved[index]?.id === id)
        const problem = `${shortPath(id)} goes to the browser, though no island uses its exports, because this file re-exports it. If it is private, take it out of this file, or name it *.server.*.`
        if (!request) continue
        const place = diagnosticAt(shortPath(barrel), new Locator(source), request.start, problem)
        this.warn(asLog({ ...place, hint: problem }))
      }
    }
  },
})
