import type { ResolvedConfig, UserConfig } from 'vite'
import type { CompileOptions } from '../compiled.js'
import type { RawDiagnostic } from '../diagnostics.js'
import type { Inputs } from '../inputs.js'
import { build, virtualModules } from '../vite.js'

const PART = 'competent:part/'

/** The settings that Vite's last step for CSS depends on. */
export const finishingOf = ({
  build: { cssMinify, cssTarget },
  css,
  esbuild,
}: ResolvedConfig): UserConfig => ({
  build: { cssMinify, cssTarget },
  css: { lightningcss: css.lightningcss, postcss: {} },
  ...(cssMinify === 'esbuild' && { esbuild }),
})

/**
 * Has Vite finish each text as it would a stylesheet of its own: hoisted, lowered for the targets and minified.
 * Vite exports no function for that, so it takes a build. `inputs` has the sources, in which errors are located.
 */
export async function minifyStyles(
  texts: string[],
  options: CompileOptions,
  vite: UserConfig,
  inputs: Inputs,
): Promise<{ texts: string[]; warnings: RawDiagnostic[] }> {
  // The text comes in after `vite:css`, which has compiled it already.
  const fill = {
    name: 'competent:fill',
    transform: (_: string, id: string) =>
      id.includes(PART) ? texts[Number.parseInt(id.slice(PART.length + 1), 10)] : null,
  }
  const input = Object.fromEntries(texts.map((_, index) => [index, `${PART}${index}.css`]))
  const config = { plugins: [virtualModules(PART, () => ''), fill], build: { rolldownOptions: { input } } }
  const { output, warnings } = await build({ ...options, vite }, config, inputs)
  const finished = texts.map(() => '')
  for (const file of Object.values(output))
    if (file.type === 'asset')
      for (const name of file.names) finished[Number.parseInt(name, 10)] = `${file.source}`.trimEnd()
  return { texts: finished, warnings }
}
