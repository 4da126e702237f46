import type { Server } from 'node:http'
import { join } from 'node:path'
import { createServer, mergeConfig, type Plugin, resolveConfig, type ViteDevServer } from 'vite'
import { withoutLinkedStyles } from '../compile/browser-modules.js'
import type { Compiler } from '../compile/compiler.js'
import { toSlashes } from '../compile/paths.js'
import { configure, inMode } from '../compile/vite.js'
import { packageSettings, servingPlugins } from './graph.js'
import type { HotUpdates } from './hot.js'
import { acceptUpdates } from './refresh.js'

/** All that Vite serves is under this path. */
export const VITE_BASE = '/__competent/'
const OWN_URL = new RegExp(`["'(]${VITE_BASE}([^"')?#]+)`, 'g')

/** Vite may serve only what a served module imports, and with this, the files and workers whose URLs it holds. */
const allowLinkedFiles: Plugin = {
  name: 'competent:allow',
  enforce: 'post',
  transform: {
    filter: { code: VITE_BASE },
    handler(code) {
      const { root, server } = this.environment.getTopLevelConfig()
      for (const [, url] of code.matchAll(OWN_URL)) {
        const path = decodeURI(
          url.startsWith('@fs/') ? url.replace(/^@fs\/(?=\w:)|^@fs/, '') : toSlashes(join(root, url)),
        )
        if (!server.fs.allow.includes(path)) server.fs.allow.push(path)
      }
    },
  },
}

/** A dev server for the browser's side of the components. It watches nothing: tell its `watcher` of changes. */
export async function startVite(
  compiler: Compiler,
  hot: HotUpdates,
  cache: string,
  sockets: Server,
): Promise<ViteDevServer> {
  const { options } = compiler
  const config = configure(options, {
    base: VITE_BASE,
    appType: 'custom',
    logLevel: 'silent',
    cacheDir: join(cache, 'node_modules/.vite'),
    define: { 'import.meta.env.BASE_URL': JSON.stringify(options.base) },
    optimizeDeps: { entries: [] },
    server: {
      middlewareMode: true,
      ws: { server: sockets },
      watch: null,
      forwardConsole: false,
      fs: { allow: [] },
    },
    plugins: [
      servingPlugins(compiler, hot, () => true, true),
      withoutLinkedStyles((path) => compiler.inputs.has(path)),
      await acceptUpdates(() => true),
      allowLinkedFiles,
    ],
  })
  const whole = mergeConfig(config, packageSettings(options.mode))
  const server = await createServer(await inMode(options.mode, () => resolveConfig(whole, 'serve')))
  hot.attach(server)
  return server
}
