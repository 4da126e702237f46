import { resolve } from 'node:path'
import type { Logger, Plugin } from 'vite'
import { ASSETS } from '../compile/esbuild.js'
import { isWithin } from '../compile/paths.js'
import { contentType } from '../dev/serve.js'
import type { Usage } from '../site/page.js'
import type { SiteOptions } from '../site/settings.js'
import { HostedSite } from './hosted-site.js'

/** `components` is relative to Vite's root, and `base` is Vite's. */
export type ViteOptions = Omit<SiteOptions, 'base'>

/** Renders the components in Vite's HTML entries, in dev and in build. */
export function competent(options: ViteOptions = {}): Plugin[] {
  let site: HostedSite
  let logger: Logger
  const usages = new Map<string, Usage>()

  // Vite runs between the two, so it sees the URLs in rendered markup, and leaves our links alone.
  const render: Plugin = {
    name: 'competent:render',
    configResolved({ root, base, logger: own }) {
      site = new HostedSite({
        ...options,
        base,
        components: resolve(root, options.components ?? 'components'),
      })
      logger = own
    },
    watchChange: () => site.invalidate(),
    transformIndexHtml: {
      order: 'pre',
      async handler(source, { filename, server }) {
        const { html, usage } = await site.render(source, filename)
        usages.set(filename, usage)
        server?.watcher.add([...site.inputs])
        for (const { message } of usage.warnings) logger.warn(message)
        return html
      },
    },
    configureServer({ middlewares, watcher, ws }) {
      watcher.add(site.components).on('all', (_, path) => {
        if (!isWithin(site.components, path) && !site.inputs.includes(path)) return
        site.invalidate()
        ws.send({ type: 'full-reload' })
      })
      middlewares.use(({ url = '' }, response, next) => {
        const name = decodeURI(url.slice(url.lastIndexOf(`/${ASSETS}/`) + 1))
        const bytes = site.assets.get(name)
        if (bytes) response.writeHead(200, { 'content-type': contentType(name) }).end(bytes)
        else next()
      })
    },
  }

  const link: Plugin = {
    name: 'competent:link',
    transformIndexHtml: {
      order: 'post',
      handler: (html, { filename, path }) => site.link(html, path.slice(1), usages.get(filename) as Usage),
    },
    generateBundle: {
      order: 'post',
      handler() {
        for (const input of site.inputs) this.addWatchFile(input)
        for (const [fileName, source] of site.assets) this.emitFile({ type: 'asset', fileName, source })
      },
    },
  }
  return [render, link]
}

export default competent
