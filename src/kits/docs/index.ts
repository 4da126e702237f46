/** `competent/docs`: the options for a documentation site, made of Markdown as it is written for GitHub. */
import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Config } from 'competent/build'
import type { DocsOptions } from './options.js'
import type { DocsSite } from './pages.js'

export type { DocsOptions, SidebarItem } from './options.js'

const PEERS = [
  'markdown-it',
  'markdown-it-container',
  'markdown-it-emoji',
  'markdown-it-footnote',
  'minisearch',
  'shiki',
]

function isInstalled(name: string): boolean {
  try {
    return Boolean(import.meta.resolve(name))
  } catch {
    return false
  }
}

const existing = (...paths: string[]): string[] => paths.filter((path) => existsSync(path))

/** Paths are taken from the working folder. Any option that is not the kit's own is passed on. */
export function docs(options: DocsOptions = {}): Config {
  const { title, url, nav, sidebar, markdown, ...config } = options
  const missing = PEERS.filter((name) => !isInstalled(name))
  if (missing.length > 0)
    throw new Error(`competent/docs needs more packages. Run: npm install ${missing.join(' ')}`)
  if (url !== undefined && !/^https?:\/\/[^/]/.test(url))
    throw new Error(
      `url must be the site's whole address, such as "https://example.com/docs/", not "${url}".`,
    )

  const given = config.input ?? existing('README.md', 'docs')
  const input = typeof given === 'string' ? given : [...new Set([...given, ...existing('404.md')])]
  // The kit's globs start at the working folder, and those of the option `exclude` at the folder of pages.
  const inPages = (glob: string): string =>
    typeof input === 'string' ? posix.normalize(glob).replace(posix.join(input, '/'), '') : glob
  const exclude = ['**/_*.md', '**/_*/**/*.md', ...[config.exclude ?? []].flat().map(inPages)]
  let site: Promise<DocsSite> | undefined
  const loaded = (): Promise<DocsSite> => {
    site ??= import('./pages.js').then(({ DocsSite }) => new DocsSite({ ...options, input, exclude }))
    return site
  }
  return {
    out: '_site',
    ...(url && { base: new URL(url).pathname }),
    ...config,
    input,
    exclude,
    components: [
      ...[config.components ?? existing('components')].flat(),
      fileURLToPath(new URL('../kits/docs/components', import.meta.url)),
      ...existing('demos').map((from) => ({ from, prefix: 'demo-' })),
    ],
    convert: { '.md': async (_, page) => (await loaded()).convert(page), ...config.convert },
    async generate(context) {
      const own = (await config.generate?.(context)) ?? []
      const ours = (await loaded()).generate(context)
      return [...own, ...ours.filter(({ path }) => !own.some((file) => file.path === path))]
    },
  }
}
