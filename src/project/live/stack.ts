import { SourceMap, type SourceMapPayload } from 'node:module'
import type { ViteDevServer } from 'vite'
import { shortPath } from '../../compile/diagnostics.js'

const FRAME = /https?:\/\/[^/\s]+(\/[^\s)]*?)(?:\?[^\s:)]*)?:(\d+):(\d+)/

/** A browser's error, with the frames of the user's modules at their places in the sources, and no others. */
export function mapStack(text: string, { config, environments }: ViteDevServer): string {
  const mapLine = (line: string): string[] => {
    const [frame, url, row, column] = FRAME.exec(line) ?? []
    if (!frame) return [line]
    const module = environments.client.moduleGraph.urlToModuleMap.get(
      decodeURI(url).slice(config.base.length - 1),
    )
    const map = module?.transformResult?.map
    if (!module?.file || !map?.mappings || module.file.includes('/node_modules/')) return []
    const entry = new SourceMap(map as SourceMapPayload).findEntry(Number(row) - 1, Number(column) - 1)
    if (!('originalLine' in entry)) return []
    return [
      line.replace(
        frame,
        () => `${shortPath(module.file as string)}:${entry.originalLine + 1}:${entry.originalColumn + 1}`,
      ),
    ]
  }
  return text.split('\n').flatMap(mapLine).join('\n')
}
