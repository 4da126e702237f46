import { htmlData, jsxTypes, NOTICE } from '../compile/components/editor-files.js'
import { shortPath } from '../compile/diagnostics.js'
import { readProject } from '../project/options.js'
import { Project } from '../project/project.js'
import { join, realPath } from '../shared/node/paths.js'
import { checkIsOurs, writeFiles } from '../site/output/guard.js'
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
  const texts = [
    [join(folder, 'competent.html-data.json'), htmlData(components)],
    [join(folder, 'competent-tags.d.ts'), jsxTypes(components, folder)],
  ] as const
  for (const [path] of texts) checkIsOurs(path, NOTICE)
  const files = writeFiles([...texts], components.compiled)
  terminal.say(
    { files },
    `Wrote ${files.join(' and ')}.\nFor VS Code, add the first to the setting html.customData. Have tsconfig include the second.`,
  )
  return true
}
