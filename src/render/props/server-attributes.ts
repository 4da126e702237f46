/** Reads `server:` attributes, which say what happens if a component is slow or fails. */
import { Problem } from '../../engine/errors.js'
import type { PageInstance } from '../element/page-instance.js'

export const SERVER = /^server:(?:defer|timeout|fallback)$/i

/** Returns whether the attribute is one of ours. Any other stays a prop. */
export function readServerAttribute(instance: PageInstance, name: string, written: string | true): boolean {
  if (!SERVER.test(name)) {
    if (/^server:/i.test(name))
      instance.hint(
        name,
        `has ${name}, which is passed as a prop. Ours are server:defer, server:timeout and server:fallback.`,
      )
    return false
  }
  const value = written === true ? '' : written.trim()
  const isTimeout = /timeout/i.test(name)
  if (isTimeout ? !/^0*[1-9]\d*$/.test(value) : value)
    throw new Problem(
      `<${instance.key}> has ${name}="${value}". It takes ${isTimeout ? 'milliseconds, such as "300"' : 'no value'}.`,
    )
  instance.server ??= {}
  if (isTimeout) instance.timeout = Number(value)
  if (/defer/i.test(name)) instance.server.defer = true
  return true
}
