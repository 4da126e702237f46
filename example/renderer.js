import { createRenderer } from 'competent'

/** The renderer that both the build and the server use. */
export const exampleRenderer = (components, log = console.warn) =>
  createRenderer(components, {
    filename: 'example/page.html',
    data: { folder: new URL('.', import.meta.url) },
    onError(error) {
      log(`One component fails on purpose:\n${error.message}\n`)
      return `<p class="failed">&lt;${error.key}&gt; on line ${error.line} could not render.</p>`
    },
  })
