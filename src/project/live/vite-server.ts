import { readFileSync } from 'node:fs'
import type { Server } from 'node:http'
import { createServer, mergeConfig, type Plugin, resolveConfig, type ViteDevServer } from 'vite'
import { withoutLinkedStyles } from '../../compile/browser/browser-modules.js'
import { SERVER_METHOD } from '../../compile/browser/server-only.js'
import type { Assets, CompileOptions } from '../../compile/compiled.js'
import type { Compiler } from '../../compile/compiler.js'
import { isAmong } from '../../compile/components/sources.js'
import { Inputs, noteInputs } from '../../compile/inputs.js'
import { guardServerFiles, isServerFile } from '../../compile/server-files.js'
import { SCRIPT } from '../../compile/syntax.js'
import { configure, inMode } from '../../compile/vite.js'
import { VITE_BASE } from '../../shared/hot-messages.js'
import { exists, isFolder, join, type Path, realPath, toPath } from '../../shared/node/paths.js'
import { keepEmittedFiles } from './emitted-files.js'
import { packageSettings, servingPlugins } from './graph.js'
import type { HotUpdates } from './hot.js'
import { acceptUpdates } from './refresh.js'

const OWN_URL = new RegExp(`["'(]${VITE_BASE}([^"')?#]+)`, 'g')

/** The file that a URL under `VITE_BASE` names. */
const fileAt = (root: string, url: string): Path =>
  url.startsWith('@fs/')
    ? toPath(decodeURI(url).replace(/^@fs\/(?=\w:)|^@fs/, ''))
    : join(toPath(root), decodeURI(url))

/**
 * Vite may serve only what a served module imports. This also allows the files and workers whose URLs such a module
 * holds.
 */
const allowLinkedFiles = (): Plugin => ({
  name: 'competent:allow',
  enforce: 'post',
  transform: {
    filter: { code: VITE_BASE },
    handler(code) {
      const { root, server } = this.environment.getTopLevelConfig()
      for (const [, url] of code.matchAll(OWN_URL)) {
        const path = fileAt(root, url)
        if (!server.fs.allow.includes(path)) server.fs.allow.push(path)
      }
    },
  },
})

const hasServerMethod = (path: Path, components: CompileOptions['components']): boolean =>
  SCRIPT.test(path) &&
  (!path.includes('node_modules') || isAmong(components, path)) &&
  exists(path) &&
  !isFolder(path) &&
  SERVER_METHOD.test(readFileSync(path, 'utf8'))

/** Vite serves a module's raw file for `?raw` and for a navigation, which would show its server code. */
const hideServerCode = (options: CompileOptions): Plugin => ({
  name: 'competent:hide-server-code',
  configureServer({ middlewares, config }) {
    middlewares.use(({ url = '', method, headers }, response, next) => {
      const [, name, query = ''] = /^([^?#]*)(.*)/s.exec(url.slice(VITE_BASE.length)) as string[]
      const path = toPath(fileAt(config.root, name))
      if (!isServerFile(realPath(path), options) && !hasServerMethod(path, options.components)) return next()
      if (method !== 'GET' || !SCRIPT.test(name) || !/^(?:[?&](?:import|t=\d+))*$/.test(query))
        return void response.writeHead(403).end()
      Object.assign(headers, { accept: '*/*', 'sec-fetch-dest': 'script' })
      next()
    })
  },
})

/** A dev server for the browser's side of the components. It watches nothing: tell its `watcher` of changes. */
export async function startVite(
  compiler: Compiler,
  hot: HotUpdates,
  cache: Path,
  emitted: Assets,
  ws: { server: Server; host?: string; clientPort?: number; protocol?: string },
): Promise<ViteDevServer> {
  const { options } = compiler
  const inputs = new Inputs()
  const config = configure(options, {
    base: VITE_BASE,
    appType: 'custom',
    publicDir: false,
    logLevel: 'silent',
    cacheDir: join(cache, 'node_modules/.vite'),
    define: { 'import.meta.env.BASE_URL': JSON.stringify(options.base) },
    optimizeDeps: { entries: [] },
    server: {
      middlewareMode: true,
      ws,
      forwardConsole: false,
      fs: { allow: [] },
    },
    plugins: [
      noteInputs(inputs, (name) => name.startsWith('vite:')),
      guardServerFiles(inputs, { places: () => options }),
      servingPlugins(compiler, hot, () => true, true),
      withoutLinkedStyles((path) => compiler.inputs.has(path) && !compiler.last?.sheets.lazy.includes(path)),
      acceptUpdates(() => true),
      keepEmittedFiles(compiler, emitted),
      allowLinkedFiles(),
      hideServerCode(options),
    ],
  })
  const whole = mergeConfig(config, packageSettings(options.mode))
  // Merging would drop a null.
  whole.server.watch = null
  const server = await createServer(await inMode(options.mode, () => resolveConfig(whole, 'serve')))
  hot.attach(server)
  return server
}
