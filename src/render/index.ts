/** The entry `competent/render`. It needs Web APIs only. */

import { transformResponse } from '../http/response.js'
import { Charset } from '../shared/charset/charset.js'
import { type RenderResult, renderDocument } from './document.js'
import { type Components, register } from './engine/registry.js'
import { type RenderOptions, type RenderSettings, readOptions } from './options.js'
import { Page } from './page.js'
import { PagePipe } from './stream/page-pipe.js'
import { streamPage } from './stream/stream.js'

export type { Format } from '../scan/scanner.js'
export type { RenderResult } from './document.js'
export { RenderError } from './engine/errors.js'
export type { Exported } from './engine/instance.js'
export type { Limits } from './engine/limits.js'
export type { Components } from './engine/registry.js'
export type { RenderOptions } from './options.js'

export interface Renderer {
  /** Renders the registered tags in a text, and leaves the rest as it is. */
  render(source: string, options?: RenderOptions): Promise<RenderResult>
  /** Renders while the text arrives: UTF-8 bytes or strings in, UTF-8 bytes out. */
  stream(options?: RenderOptions): TransformStream<Uint8Array | string, Uint8Array>
  /** Renders the body of an HTML response, and updates its headers to match. */
  transform(response: Response, options?: RenderOptions): Response
}

/** `options` are the defaults of each call. The renderer keeps no state, so calls may overlap. */
export function createRenderer(components: Components, options: RenderOptions = {}): Renderer {
  const registry = register(components)
  readOptions(options)
  const bytePage = (settings: RenderSettings, label: string | undefined): Page =>
    new Page(
      registry,
      settings,
      new Charset(label, { asText: !registry.keys.areAscii, isMarkdown: settings.format === 'markdown' }),
    )
  return {
    render: async (source, call) =>
      (await renderDocument(new Page(registry, readOptions(options, call)), source)).result,
    stream: (call) => streamPage(bytePage(readOptions(options, call), 'utf-8')),
    transform(response, call) {
      const settings = readOptions(options, call)
      return transformResponse(response, {
        open: ({ label }, _, outlet) => new PagePipe(bytePage(settings, label), outlet),
      })
    },
  }
}
