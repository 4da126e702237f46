import { decodeHTMLAttribute } from 'entities/decode'
import { withUnits } from '../common/io-options.js'
import { type Props, toProp } from '../common/match-props.js'
import { TRIGGERS, type Triggers } from '../common/record.js'
import { Problem } from '../engine/errors.js'
import { readAttributes } from '../scan/html/attributes.js'
import type { PageInstance } from './page-instance.js'

const CLIENT = /^client:/i
const MARGIN = /^(?:\s*-?(?:\d*\.)?\d+(?:px|%)?(?=\s|$)){1,4}\s*$/

/** As a browser reads a value: line ends become `\n`, and entities are decoded. */
const decode = (value: string): string => decodeHTMLAttribute(value.replace(/\r\n?/g, '\n'))

/** Reads an element's attributes. The `client:` ones become the instance's triggers, and the rest its props. */
export function readProps(instance: PageInstance): Props {
  const { nameEnd, contentStart } = instance.element
  const props: Props = {}
  if (contentStart - nameEnd < 2) return props
  const text = instance.slice(nameEnd, contentStart)
  const encoded = text.includes('&') || text.includes('\r')
  const { recentNames } = instance.rendering
  let index = 0
  for (const [fresh, written] of readAttributes(text)) {
    // V8 must look a new string up before it can be a property's name. One that has been used is known.
    if (recentNames[index] !== fresh) recentNames[index] = fresh
    const name = recentNames[index++]
    const value = encoded && written !== true ? decode(written) : written
    if (!name.includes(':')) props[name] = value
    else if (CLIENT.test(name))
      instance.triggers = { ...instance.triggers, ...readTrigger(instance.key, name, value) }
    else {
      const [prop, bound] = toProp(name, value, instance.rendering.options.data)
      if (prop === '__proto__') throw new Error('__proto__ cannot be a prop.')
      props[prop] = bound
    }
  }
  return props
}

function readTrigger(key: string, attribute: string, written: string | true): Triggers {
  const name = attribute.replace(CLIENT, '').toLowerCase()
  const value = written === true ? '' : written.trim()
  if (!(TRIGGERS as readonly string[]).includes(name)) {
    const known = TRIGGERS.map((trigger) => `client:${trigger}`).join(', ')
    throw new Problem(`<${key}> has the unknown trigger ${attribute}. Use one of ${known}.`)
  }
  if (name === 'media') {
    if (value) return { media: value }
    throw new Problem(`<${key}> has client:media with no query. Write client:media="(min-width: 60em)".`)
  }
  if (name !== 'visible' || !value) return { [name]: '' }
  if (MARGIN.test(value)) return { visible: withUnits(value) }
  throw new Problem(`<${key}> has client:visible="${value}". The margin takes px or %, such as "200px".`)
}
