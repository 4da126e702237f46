import { buildSync } from 'esbuild'

/** Hooks that are tied to a copy of Preact of their own. */
export function secondPreact() {
  const { outputFiles } = buildSync({
    stdin: { contents: "export { useState } from 'preact/hooks'", resolveDir: import.meta.dirname },
    bundle: true,
    format: 'esm',
    write: false,
  })
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].text).toString('base64')}`)
}
