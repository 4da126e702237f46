import { createRenderer, RenderError } from './render/index.js'
import { competent } from './rule/index.js'
import { Replaceable } from './rule/restream.js'
import { writeAssets } from './script/assets.js'
import { code } from './script/code.js'
import { makeComponentsScript, makeLoaderScript } from './script/index.js'

export type { FinishedPage, Heading, Meta, MetaMethods } from './common/host.js'
export type { IoOptions } from './common/io-options.js'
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
export type { Code } from './script/code.js'
export type { ComponentMap } from './script/imports.js'
export type { ListedInstance, ScriptOptions, ScriptOptions as MakeCompsConfig } from './script/index.js'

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
