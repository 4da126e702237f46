/** The whole runtime, as `__competent-lib.js` exports it. */
export { startComponents } from './listed/index.js'
export { makeIo } from './listed/io.js'
export { PreactProxy } from './listed/proxy.js'
export { init, start, startPlain } from './listed/start.js'
export { startIslands } from './loader/index.js'
