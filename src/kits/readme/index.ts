/** `competent/readme`: the parts of a README that are generated. Each writes Markdown. */
export { MdContents } from './contents.js'
export { MdInclude } from './include.js'
export { MdInstall, MdPackage } from './package.js'
