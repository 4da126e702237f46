/** Makes a component's stylesheet fit for a custom element, which adopts it as a constructed stylesheet. */
import postcss, { type Container } from 'postcss'
import { BUNDLE_URL } from '../../shared/record.js'

/** A shadow root ignores these at-rules. */
const FOR_DOCUMENT = /^(?:font-face|font-feature-values|font-palette-values|property)$/i

const STRING_OR_ESCAPE = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\\./
const SIMPLE_SELECTOR =
  /[.#](?:[\w-]|\\.|[^\0-\x7f])+|\[[^\]]*\]|:(?!before|after)[\w-]+(?:\((?:[^()]|\([^()]*\))*\))?/
const ROOT = new RegExp(`${STRING_OR_ESCAPE.source}|:root(?![\\w-])((?:${SIMPLE_SELECTOR.source})*)`, 'gi')

/** `:root.dark p` gives `:host(.dark) p`. */
const forHost = (selector: string): string =>
  selector.replace(ROOT, (all, rest?: string) =>
    rest === undefined ? all : rest ? `:host(${rest})` : ':host',
  )

/** Removes all but the document's at-rules, and the conditions and layers around them. */
function keepDocumentRules(container: Container): void {
  container.each((node) => {
    if (node.type === 'atrule' && FOR_DOCUMENT.test(node.name)) return
    if (node.type === 'atrule' && node.nodes) keepDocumentRules(node)
    if (node.type !== 'atrule' || !node.first) node.remove()
  })
}

export interface ElementStyles {
  css: string
  forDocument: string
  /** What its `@import` rules name. A constructed stylesheet ignores those. */
  imports: string[]
}

/** `assets` are the names of the files beside the stylesheet, which it refers to as `./name`. */
export function stylesForElement(text: string, assets: readonly string[], hasShadow: boolean): ElementStyles {
  const root = postcss.parse(text)
  const imports: string[] = []
  root.walkAtRules(/^(?:import|charset)$/i, (rule) => {
    if (/import/i.test(rule.name)) imports.push(rule.params)
    rule.remove()
  })
  const outside = hasShadow ? root.clone() : postcss.root()
  keepDocumentRules(outside)
  if (hasShadow) {
    root.walkAtRules(FOR_DOCUMENT, (rule) => void rule.remove())
    root.walkRules(/:root/i, (rule) => {
      rule.selectors = [...new Set([...rule.selectors, ...rule.selectors.map(forHost)])]
    })
    // A rule that sets the element's `display` would overrule the browser's for `hidden`.
    if (/:host/i.test(`${root}`))
      root.append(':host([hidden]:not([hidden=until-found])){display:none!important}')
  }
  const withUrls = (css: string): string =>
    assets.reduce((all, name) => all.replaceAll(`./${name}`, () => BUNDLE_URL + name), css)
  return { css: withUrls(`${root}`), forDocument: withUrls(`${outside}`), imports }
}
