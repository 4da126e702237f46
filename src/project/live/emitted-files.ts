import { posix } from 'node:path'
import type { Plugin } from 'vite'
import type { Assets } from '../../compile/compiled.js'
import type { Compiler } from '../../compile/compiler.js'
import { wrapPlugins } from '../../compile/plugin-lists.js'
import { hash } from '../../shared/node/hash.js'
import { safeName } from '../../shared/node/paths.js'

const REFERENCE =
  /__VITE_ASSET__(competent[\da-f]{40})__|import\.meta\.ROLL(?:UP|DOWN)_FILE_URL_(competent[\da-f]{40})/g

const isUsers = (plugin: string): boolean => !/^(?:vite|builtin|competent):|^alias$/.test(plugin)

/**
 * The user's plugins serve our builds and our dev server at once, and one such as vite-imagetools keeps the last
 * configuration that it saw. So it may emit a file under the dev server, which Vite ignores. This keeps the file in
 * `emitted`, unless the server's build has the same bytes, and gives its URL.
 */
export function keepEmittedFiles(compiler: Compiler, emitted: Assets): Plugin {
  const { assets, base } = compiler.options
  const urls = new Map<string, string>()
  function keep(name: string, bytes: Buffer): string {
    const id = hash(bytes)
    const [built] = [...(compiler.last?.assets ?? [])].find(([, other]) => bytes.equals(other)) ?? []
    const asset = built ?? posix.join(assets, `${id.slice(0, 8)}-${safeName(name)}`)
    emitted.set(asset, bytes)
    urls.set(`competent${id}`, (base === './' ? '/' : base) + asset)
    return `competent${id}`
  }
  return {
    name: 'competent:emitted',
    configResolved({ plugins }) {
      wrapPlugins(plugins, isUsers, (context) => {
        context.emitFile = (file) =>
          file.type === 'asset' ? keep(file.name ?? file.fileName ?? '', Buffer.from(file.source)) : ''
      })
    },
    transform: {
      filter: { code: /_competent[\da-f]{40}/ },
      handler: (code) => ({
        code: code.replace(REFERENCE, (_, inText, alone) =>
          alone ? JSON.stringify(urls.get(alone)) : `${urls.get(inText)}`,
        ),
        map: null,
      }),
    },
  }
}
