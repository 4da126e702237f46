import { describe, NEEDS_BROWSER } from './errors.js'
import type { Registered } from './registry.js'

export type Importer = () => Promise<{ default: unknown }>

/** A component that throws when it is rendered. Under `client:only` the server never renders it. */
export const failing =
  (error: Error): Registered =>
  () => {
    throw error
  }

/** Node 20 raises the error of a CommonJS package a second time, as a rejection that nobody can handle. */
async function ignoreRepeatedRejection(error: unknown): Promise<void> {
  const listener = (reason: unknown): void => {
    if (reason !== error && process.listenerCount('unhandledRejection') === 1) throw reason
  }
  process.on('unhandledRejection', listener)
  await new Promise(setImmediate)
  process.off('unhandledRejection', listener)
}

function adviceFor(problem: string): string {
  if (NEEDS_BROWSER.test(problem)) return '. If it needs a browser, write client:only on its tag.'
  return /Unknown file extension|\.(?:css|less|s[ac]ss):\d/.test(problem)
    ? '. Node cannot load what this package imports. To have it bundled, list it in vite.ssr.noExternal in the options.'
    : ''
}

/** Returns the default export, or a failing component if the module throws. `file` is for the message. */
export async function importComponent(importer: Importer, file: string): Promise<unknown> {
  try {
    return (await importer()).default
  } catch (cause) {
    if (globalThis.process?.versions?.node?.startsWith('20.')) await ignoreRepeatedRejection(cause)
    const advice = adviceFor(`${describe(cause)}\n${(cause as Error | undefined)?.stack?.split('\n', 1)}`)
    const error = new Error(`${file} could not be loaded: ${describe(cause)}${advice}`, { cause })
    return failing(Object.assign(error, { stack: (cause as Error | undefined)?.stack }))
  }
}
