/** Reads `server:` attributes, which say what happens if a component is slow or fails. */

import { readAttributes } from '../../scan/html/attributes.js'
import type { PageInstance, ServerAttributes } from '../element/page-instance.js'
import { Problem } from '../engine/errors.js'

export const SERVER = /^server:(?:defer|timeout|fallback)$/i

/** They are read before the props, so that a fallback covers a mistake in those. Any other `server:` attribute is a prop. */
export function readServerAttributes(instance: PageInstance): ServerAttributes | undefined {
  const { nameEnd, contentStart } = instance.element
  const text = instance.text.source.text.slice(nameEnd, contentStart)
  if (!(text.includes(':') && /server:/i.test(text))) return undefined
  for (const [name, written] of readAttributes(instance.slice(nameEnd, contentStart))) {
    if (SERVER.test(name)) readAttribute(instance, name, written === true ? '' : written.trim())
    else if (/^server:/i.test(name))
      instance.hint(
        name,
        `has ${name}, which is passed as a prop. Ours are server:defer, server:timeout and server:fallback.`,
      )
  }
  return instance.server
}

function readAttribute(instance: PageInstance, name: string, value: string): void {
  const isTimeout = /timeout/i.test(name)
  if (isTimeout ? !/^0*[1-9]\d*$/.test(value) : value)
    throw new Problem(
      `<${instance.key}> has ${name}="${value}". It takes ${isTimeout ? 'milliseconds, such as "300"' : 'no value'}.`,
    )
  instance.server ??= {}
  if (isTimeout) instance.timeout = Number(value)
  if (/defer/i.test(name)) instance.server.defer = true
}
