import { createRequire } from 'node:module'
import { EOL } from 'node:os'
import type { Debug } from 'debug'
import { ComponentCall, type Policy } from '../render/engine/call.js'
import { describe, diagnosticAt, messageOf, Problem } from '../render/engine/errors.js'
import { isInertAt, withoutInertMarks } from '../render/engine/inert-tags.js'
import { methodsOf } from '../render/engine/instance.js'
import { positive, readLimits } from '../render/engine/limits.js'
import { type Registered, type Registry, readFormat } from '../render/engine/registry.js'
import { Rendering, type RenderingOptions, TooManyInstances } from '../render/engine/rendering.js'
import { addAttributes, idOf, keptElement } from '../render/engine/root.js'
import { outline } from '../scan/html/outline.js'
import { Locator, removePrefix } from '../scan/lines.js'
import { after, attempt, ignore, type Maybe } from '../shared/maybe.js'
import { withAttributeText, withBrowserText } from './attribute-text.js'
import type { Config, ReplaceableContext, Rule } from './config.js'
import { type Parsed, parseElement } from './element.js'
import { indentOutput } from './indent.js'
import type { RuleScanning } from './loose.js'
import { ownKeyFilter, unlessKept } from './own-key.js'
import { findMatches, findMatchesInWrapped, type Match, splice, textOf } from './pattern.js'
import { Replaceable } from './restream.js'
import { writeResult } from './results.js'
import { RuleInstance, type Scope } from './scope.js'

/** The scope of each `Replaceable`. All rules share the map, since a child may run other rules than its parent. */
const scopes = new WeakMap<object, Scope>()

/** Renders the elements that one rule matches. */
export class Replacer {
  readonly scanning: RuleScanning
  readonly #registry: Registry
  readonly #config: Config
  readonly #rule: () => Rule
  readonly #options: RenderingOptions
  /** `debug` is slow to load, and only the rule needs it. */
  readonly #log = (createRequire(import.meta.url)('debug') as Debug)('competent')
  #ids = 0
  #warned: { input: string; locator: Locator } | undefined

  constructor(registry: Registry, config: Config, rule: () => Rule) {
    this.#registry = registry
    this.#config = config
    this.#rule = rule
    this.scanning = {
      keys: registry.keys,
      format: readFormat(config.format),
      voids: false,
      isLoose: config.format === undefined,
    }
    const timeout = positive('timeout', config.timeout, Number.POSITIVE_INFINITY)
    this.#options = { limits: readLimits(config.limits), concurrency: Number.POSITIVE_INFINITY, timeout }
  }

  /** What a match becomes, with `self` as the `Replaceable`. */
  replace(self: ReplaceableContext, match: Match): Maybe<string> {
    const scope = scopes.get(self) ?? {
      self,
      rendering: new Rendering(this.#options, this.#registry.keys),
      count: 0,
    }
    scopes.set(self, scope)
    if (!this.#registry.components.has(match.key) || isInertAt(match.element, 1 + match.key.length))
      return textOf(match)
    if (!scope.wanted || scope.wanted(match.key, match.element)) return this.#renderInTurn(scope, match)
    return this.#replaceAll(scope, textOf(match))
  }

  #replaceAll(
    scope: Scope,
    input: string,
    matches = findMatches(input, this.scanning, scope.wanted),
  ): Maybe<string> {
    return splice(input, matches, (match) => this.#renderInTurn(scope, match))
  }

  #renderInTurn(scope: Scope, match: Match): Maybe<string> {
    const { turn } = scope
    const parsed = parseElement(
      removePrefix(match.element, match.prefix),
      match.key,
      this.#config.decode ?? false,
    )
    const instance = new RuleInstance(scope, match.key, parsed.content)
    const result = attempt(
      () => this.#render({ scope, match, parsed, instance, turn }),
      (error) => this.#fail(scope, match, instance, error),
    )
    if (typeof result !== 'string') scope.turn = result.catch(ignore).then(() => turn)
    return result
  }

  #render(replacement: Replacement): Maybe<string> {
    const { scope, match, parsed, instance } = replacement
    const { key, position } = match
    const { getProps, sep = EOL } = this.#config
    instance.checkLimits()
    this.#log('render %s', key)
    // `Object.assign` is several times as fast as a spread that is then added to.
    const own = Object.assign({}, parsed.props, { children: [parsed.content] })
    const meta = methodsOf(instance)
    const props = getProps ? getProps.call(scope.self, own, meta, key, position) : Object.assign(own, meta)
    const printed = (html: string): string => {
      instance.printed += html
      return withAttributeText(html, parsed.props, parsed.content)
    }
    const isEncoded = !this.#config.decode && parsed.startTag.includes('&')
    const policy: Policy = {
      self: scope.self,
      printed: isEncoded ? printed : undefined,
      write: (result, print) => writeResult(result, print, sep),
    }
    const component = this.#registry.components.get(key) as Registered
    const call = new ComponentCall(instance, component, props as typeof own, {}, policy)
    return after(call.render(), (html) => {
      if (!instance.skipped)
        return after(this.#complete(replacement, html), (done) => this.#place(replacement, done))
      if (!instance.exported) return textOf(match)
      const kept = this.#complete(replacement, keptElement(parsed.startTag, parsed.content))
      return after(
        kept,
        (done) => match.newline + match.indent + indentOutput(done, { ...match, indent: '' }),
      )
    })
  }

  #place({ scope, match, parsed, instance }: Replacement, html: string): string {
    this.#config.onSuccess?.call(scope.self, match.key, parsed.props)
    if (html === '' && instance.dropsLine) return ''
    const isMarked = scope.rendering.hasInertTags && !instance.parent
    return match.newline + match.indent + indentOutput(isMarked ? withoutInertMarks(html) : html, match)
  }

  /** Renders the output again, and exports the instance if it asked for that. */
  #complete(replacement: Replacement, html: string): Maybe<string> {
    const { scope, match, parsed, instance, turn } = replacement
    if (!instance.exported) return this.#renderAgain(replacement, html, turn)

    const { children: _, ...attributes } = parsed.props
    const props = withBrowserText(instance.browserProps(attributes), instance.printed)
    const { getId, markExported } = this.#config
    const newId = (): string => String(getId?.call(scope.self, match.key, props) ?? `c${++this.#ids}`)
    const known = idOf(html, outline(html)[0]) ?? parsed.id
    const id = after(turn, () => known ?? newId())
    // Nested elements render meanwhile, and get their ids after this instance.
    const nestedTurn = typeof id === 'string' ? undefined : id.catch(ignore)
    return after(this.#renderAgain(replacement, html, nestedTurn), (done) =>
      after(id, (id) => {
        const [root] = outline(done)
        const ownId = idOf(done, root)
        markExported?.call(scope.self, match.key, ownId ?? id, props, [parsed.content])
        return ownId || !root ? done : addAttributes(done, root, id)
      }),
    )
  }

  #renderAgain({ scope, match, instance }: Replacement, html: string, turn: Scope['turn']): Maybe<string> {
    const { getContext, getReplacements } = this.#config
    if (!instance.scansOutput || instance.skipped || html === '') return html
    if (!getReplacements && !this.#registry.keys.mayOccurIn(html)) return html

    const { key, position } = match
    const rules = getReplacements?.call(scope.self, key, instance.recursive)
    const self = new Replaceable(rules ?? this.#rule())
    Object.assign(self, getContext?.call(scope.self, instance.childContext, { position, key }))
    const known = rules
      ? undefined
      : findMatchesInWrapped(html, match, instance.source, this.scanning, unlessKept(scope))
    const filter = known ? { kept: scope.kept } : ownKeyFilter(instance, html, scope, this.scanning)
    const child: Scope = { self, rendering: scope.rendering, parent: instance, turn, count: 0, ...filter }
    scopes.set(self, child)
    if (rules) return Replaceable.replace(self, html)
    // With only this rule to run, no stream is needed.
    if (!instance.needsFreshStack) return this.#replaceAll(child, html, known)
    return Promise.resolve().then(() => this.#replaceAll(child, html, known))
  }

  #fail({ self, rendering }: Scope, match: Match, instance: RuleInstance, thrown: unknown): string {
    const { key, position, input } = match
    const { onFail, removeOnError } = this.#config
    if (rendering.stopped) throw rendering.stopped.reason
    if (thrown instanceof TooManyInstances) throw rendering.stop(thrown)
    if (instance.top.overflow && instance.parent) throw instance.top.overflow

    const error = asError(instance.top.overflow ?? thrown)
    try {
      if (onFail) onFail.call(self, key, error, position, input)
      else this.#warn(match, error)
    } catch (reason) {
      throw rendering.stop(asError(reason))
    }
    return removeOnError ? '' : textOf(match)
  }

  #warn({ key, position, newline, indent, input }: Match, error: Error): void {
    if (this.#warned?.input !== input) this.#warned = { input, locator: new Locator(input) }
    const problem = error instanceof Problem ? error.message : `<${key}> failed: ${error.message}`
    const offset = position + newline.length + indent.length
    console.warn(messageOf(diagnosticAt('<input>', this.#warned.locator, offset, problem)))
  }
}

/** One element on its way through the rule. */
interface Replacement {
  scope: Scope
  match: Match
  parsed: Parsed
  instance: RuleInstance
  turn: Scope['turn']
}

/** What was thrown, unless it is no `Error` or its message needs explaining. */
function asError(thrown: unknown): Error {
  const message = describe(thrown)
  return thrown instanceof Error && thrown.message === message
    ? thrown
    : new Error(message, { cause: thrown })
}
