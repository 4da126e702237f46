/** The whole runtime, as `__competent-lib.js` exports it. */
export { makeIo } from './io.js'
export { startComponents } from './listed.js'
export { startIslands } from './loader.js'
export { PreactProxy } from './proxy.js'
export { init, start, startPlain } from './start.js'
