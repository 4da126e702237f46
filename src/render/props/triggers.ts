/** Reads `client:` attributes, on a tag or in a component's `defaultTrigger`. */

import { readAttributes } from '../../scan/html/attributes.js'
import { withUnits } from '../../shared/io-options.js'
import { TRIGGERS, type Triggers } from '../../shared/record.js'
import { Problem } from '../engine/errors.js'
import type { Warn } from './typed-props.js'

export const CLIENT = /^client:/i
const MARGIN = /^(?:\s*-?(?:\d*\.)?\d+(?:px|%)?(?=\s|$)){1,4}\s*$/

type Attribute = [name: string, value: string | true]

/** Returns `undefined` for `client:none`. */
export function readTriggers(key: string, attributes: Attribute[], warn?: Warn): Triggers | undefined {
  if (!attributes.some(([name]) => /^client:none$/i.test(name)))
    return Object.assign({}, ...attributes.map(([name, value]) => readTrigger(key, name, value, warn)))
  if (attributes.length > 1)
    throw new Problem(`<${key}> has client:none beside another trigger. Remove one of them.`)
}

export function readDefaultTrigger(key: string, written: string, warn?: Warn): Triggers | undefined {
  const attributes = readAttributes(` ${written}>`)
  if (attributes.every(([name]) => CLIENT.test(name))) return readTriggers(key, attributes, warn)
  throw new Problem(
    `The defaultTrigger of <${key}> must be what would be written on its tag, such as 'client:visible'.`,
  )
}

function readTrigger(
  key: string,
  attribute: string,
  written: string | true,
  warn: Warn | undefined,
): Triggers {
  const name = attribute.replace(CLIENT, '').toLowerCase()
  const value = written === true ? '' : written.trim()
  if (!(TRIGGERS as readonly string[]).includes(name)) {
    const known = TRIGGERS.map((trigger) => `client:${trigger}`).join(', ')
    throw new Problem(`<${key}> has the unknown trigger ${attribute}. Use one of ${known}, or client:none.`)
  }
  if (name === 'media') {
    if (value) return { media: value }
    throw new Problem(`<${key}> has client:media with no query. Write client:media="(min-width: 60em)".`)
  }
  if (name === 'idle' && /^\d+$/.test(value)) return { idle: value }
  if (name !== 'visible' && value) {
    const advice = name === 'idle' ? 'It takes milliseconds, such as "500"' : 'It takes no value'
    warn?.(`has ${attribute}="${value}". ${advice}.`, attribute)
  }
  if (name !== 'visible' || !value) return { [name]: '' }
  if (MARGIN.test(value)) return { visible: withUnits(value) }
  throw new Problem(`<${key}> has client:visible="${value}". The margin takes px or %, such as "200px".`)
}
