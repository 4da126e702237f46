import type { ComponentChildren } from 'preact'
import type { Finish } from './convert.js'
import { render } from './rules.js'
import type { TextNode } from './types.js'

/** Scripts wait for the external ones before them. */
let queue: Promise<unknown> = Promise.resolve()

export const inBrowser: Finish = ({ name, children: content }, props, options) => {
  const { children, type = '', src } = props
  if (/^(template|noscript)$/.test(name)) {
    // Preact 10 would fill a hydrated template a second time, and a browser that runs this has no use for a noscript.
    props.children = null
    props.dangerouslySetInnerHTML = { __html: '' }
    props.ref = (element: HTMLTemplateElement | null) => {
      if (element?.content?.firstChild === null) render(children as ComponentChildren, element.content)
    }
  }
  if (name !== 'script') return
  // A script that Preact creates would run on insertion, in no order, so it gets its real type afterwards. A script
  // that came from the server keeps its type, and has already run.
  props.type = 'inert'
  // A script element runs only once, so changed code needs a new element.
  props.key += `${src}${(content[0] as TextNode)?.data}`
  props.ref = (script: HTMLScriptElement | null) => {
    if (script?.type !== 'inert') return
    script.type = type as string
    if (!options.scripts) return
    const run = (done: (value?: unknown) => void): void => {
      for (const event of ['load', 'error']) script.addEventListener(event, done)
      // Inserting the script again runs it.
      script.replaceWith(script)
      if (!src || !script.isConnected || script.noModule || !/^$|script|module/.test(script.type)) done()
    }
    queue = queue.then(() => new Promise(run))
  }
}
