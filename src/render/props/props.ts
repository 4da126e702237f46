import { decodeHTMLAttribute } from 'entities/decode'
import { readAttributes } from '../../scan/html/attributes.js'
import { escapePattern } from '../../scan/keys.js'
import { type Props, toProp } from '../../shared/match-props.js'
import { attempt } from '../../shared/maybe.js'
import type { PageInstance } from '../element/page-instance.js'
import { AttributeProblem } from '../engine/errors.js'
import type { Schema } from '../engine/schema.js'
import { VALUES } from '../islands/jsx-islands.js'
import type { Page } from '../page.js'
import { SERVER } from './server-attributes.js'
import { CLIENT, readDefaultTrigger, readTriggers } from './triggers.js'
import { type Misfit, setBound, setWritten, type Warn } from './typed-props.js'

/** As a browser reads a value: line ends become `\n`, and entities are decoded. */
const decode = (value: string): string => decodeHTMLAttribute(value.replace(/\r\n?/g, '\n'))

/** A start tag to read: an instance's own, or that of a child which it collects. */
export interface StartTag {
  name: string
  /** Offsets in the instance's text. */
  start: number
  contentStart: number
  schema: Schema | undefined
}

/** The offset of an attribute in the instance's element, or else that of its tag. */
function offsetOf(instance: PageInstance, { start, contentStart }: StartTag, attribute?: string): number {
  const text = instance.text.source.text.slice(start, contentStart)
  const at = attribute
    ? text.search(new RegExp(`(?<=[\\s"'])(?:(?:bind)?:)?${escapePattern(attribute)}[\\s=/>]`))
    : 0
  return start - instance.element.start + Math.max(0, at)
}

/** Returns a function that reports a problem at an attribute of this tag. */
export function warnerFor(instance: PageInstance, tag: StartTag): Warn | undefined {
  if (!instance.rendering.warn) return undefined
  return (problem, attribute) => instance.warn(problem, offsetOf(instance, tag, attribute), tag.name)
}

/** Advice for a value in braces, as JSX writes it. A JSON object needs none. */
function bracesAdvice(name: string, value: string, tag: string): string | undefined {
  if (!new RegExp(`${escapePattern(name)}\\s*=\\s*\\{(?!\\}|"\\w+":)`).test(tag)) return undefined
  const inner = /^\{([^'"]*)\}$/.exec(value)?.[1] ?? '…'
  return `has ${name}=${value}, which is JSX and not HTML. Write bind:${name}="${inner}" for JSON, or ${name}="…" for text.`
}

/** Reads a `:name` attribute as JSON, or as a path into `data`, or else into the front matter. */
function boundProp(name: string, value: unknown, page: Page): [string, unknown] {
  const { data } = page.options
  try {
    return toProp(name, value, data)
  } catch (error) {
    const { frontMatter } = page
    const found = attempt(
      () => toProp(name, value, frontMatter),
      () => undefined,
    ) as [string, unknown] | undefined
    if (found) return found
    if (typeof data !== 'function') throw error
    throw new Error(
      `${name}="${value}" cannot be read, because data is a function. Only a server calls it, with its request. Here, give data as an object.`,
    )
  }
}

export function readTag(instance: PageInstance, tag: StartTag, warn: Warn | undefined): Props {
  const { start, name: tagName, contentStart, schema } = tag
  const nameEnd = start + 1 + tagName.length
  const props: Props = {}
  if (contentStart - nameEnd < 2) return props
  const text = instance.slice(nameEnd, contentStart)
  const encoded = text.includes('&') || text.includes('\r')
  const { recentNames } = instance.rendering
  let triggers: [string, string | true][] | undefined
  let index = 0
  for (const [fresh, written] of readAttributes(text)) {
    // V8 has to intern a new string before using it as a property name. Reusing the last instance's string spares that.
    if (recentNames[index] !== fresh) recentNames[index] = fresh
    const name = recentNames[index++]
    const value = encoded && written !== true ? decode(written) : written
    if (name.includes(':')) {
      if (CLIENT.test(name)) {
        if (start === instance.element.start) triggers = [...(triggers ?? []), [name, value]]
      } else if (start !== instance.element.start || !SERVER.test(name)) {
        setBound(props, schema, boundProp(name, value, instance.rendering))
      }
      continue
    }
    const advice = schema && value !== true && value[0] === '{' && bracesAdvice(name, value, text)
    const misfit = setWritten(props, schema, name, value)
    if (misfit?.isMisread)
      throw new AttributeProblem(`<${tagName}> ${advice || misfit.problem}`, offsetOf(instance, tag, name))
    if (advice || misfit) warn?.(advice || (misfit as Misfit).problem, name)
  }
  if (triggers) {
    instance.triggers = readTriggers(instance.key, triggers, warn)
    instance.isStatic = !instance.triggers
    if (warn && !('owner' in instance.text.origin)) instance.rendering.triggers += triggers.length
  }
  return props
}

export const startTagOf = (instance: PageInstance): StartTag => ({
  name: instance.key,
  start: instance.element.start,
  contentStart: instance.element.contentStart,
  schema: instance.rendering.registry.schemas?.get(instance.key),
})

/** Reads an element's attributes. The `client:` ones become the instance's triggers, and the rest its props. */
export function readProps(instance: PageInstance, tag: StartTag, warn?: Warn): Props {
  const props = readTag(instance, tag, warn)
  const { defaultTriggers } = instance.rendering.registry
  const written = defaultTriggers.get(instance.key)
  if (written && !instance.isStatic) instance.triggers ??= readDefaultTrigger(instance.key, written, warn)
  if (!instance.jsxProps) return props
  const { [VALUES]: _, slot: __, ...attributes } = props
  return { ...attributes, ...instance.jsxProps.values }
}
