import { COMPAT, config } from './vitest.config.js'

export default config(COMPAT)
