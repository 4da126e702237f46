import { existsSync, readFileSync } from 'node:fs'
import { htmlData, jsxTypes, NOTICE } from '../compile/components/editor-files.js'
import { shortPath, UsageError } from '../compile/diagnostics.js'
import { readProject } from '../project/options.js'
import { Project } from '../project/project.js'
import { writeWhole } from '../project/write.js'
import { join, realPath } from '../shared/node/paths.js'
import type { CommandOptions } from './config.js'
import type { Terminal } from './terminal.js'

/** `competent types`. Returns whether the components compiled. */
export async function typesCommand(
  out: string | undefined,
  config: CommandOptions,
  terminal: Terminal,
): Promise<boolean> {
  const options = readProject('render', config)
  const components = await new Project(options)
    .components()
    .catch((error) => terminal.failed(error, shortPath(options.folder)))
  if (!components) return false
  const folder = out ? realPath(out) : options.project
  const texts = {
    'competent.html-data.json': htmlData(components),
    'competent-tags.d.ts': jsxTypes(components, folder),
  }
  const files = Object.keys(texts).map((name) => shortPath(join(folder, name)))
  const foreign = files.find((file) => existsSync(file) && !readFileSync(file, 'utf8').includes(NOTICE))
  if (foreign)
    throw new UsageError(
      `${foreign} would be overwritten, and is not ours. Move it, or give --out another folder.`,
    )
  for (const [index, text] of Object.values(texts).entries()) writeWhole(files[index], text)
  terminal.say(
    { files },
    `Wrote ${files.join(' and ')}.\nFor VS Code, add the first to the setting html.customData. Have tsconfig include the second.`,
  )
  return true
}
