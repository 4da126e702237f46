import { createRenderer, RenderError } from './render/index.js'
import { competent } from './rule/index.js'
import { Replaceable } from './rule/restream.js'
import { writeAssets } from './rule/script/assets.js'
import { code } from './rule/script/code.js'
import { makeComponentsScript, makeLoaderScript } from './rule/script/index.js'

export type {
  Components,
  Exported,
  Exported as ExportedComponent,
  Format,
  Limits,
  Renderer,
  RenderOptions,
  RenderResult,
} from './render/index.js'
export type { CompetentComponent, Config, Props, ReplaceableContext, Rule } from './rule/config.js'
export type { Code } from './rule/script/code.js'
export type { ComponentMap } from './rule/script/imports.js'
export type { ListedInstance, ScriptOptions, ScriptOptions as MakeCompsConfig } from './rule/script/index.js'
export type { FinishedPage, Heading, Meta, MetaMethods } from './shared/host.js'
export type { IoOptions } from './shared/io-options.js'

export {
  code,
  competent,
  createRenderer,
  makeComponentsScript,
  makeLoaderScript,
  RenderError,
  Replaceable,
  writeAssets,
}
export default competent

/** What `require('competent')` gives: the function, with every export on it. */
const commonJs = Object.assign(competent, {
  code,
  competent,
  createRenderer,
  default: competent,
  makeComponentsScript,
  makeLoaderScript,
  RenderError,
  Replaceable,
  writeAssets,
})

export { commonJs as 'module.exports' }
