/** The functions of `__competent-lib.js` for mounting by hand. They take the arguments that the older package's took. */

import type { Props } from '../../src/shared/match-props.js'
import { unshadowed } from '../../src/shared/unshadowed.js'
import type { PlainClass } from '../mount/index.js'
import { type Loadable, runLoad } from '../mount/load.js'
import { announceError, announceMount } from '../shared/announce.js'
import type { PreactApi, View } from '../shared/types.js'
import { PreactProxy } from './proxy.js'

export interface RenderMeta {
  key: string
  id: string
  plain?: boolean
  /** Set after the first render. */
  instance?: View
}

/** Finds a component's element, and warns if there is none. */
export function init(id: string, key: string): { el?: Element; parent?: Element | null } {
  const el = unshadowed(document).getElementById(id)
  if (el) return { el, parent: el.parentElement }
  console.warn(`competent: <${key}> cannot mount, because the page has no element with the id "${id}".`)
  return {}
}

/** Renders a component: the first time after its `load`, and later with the `view` that the first call returned. */
export function start(
  meta: RenderMeta,
  component: unknown,
  view: View | undefined,
  el: Element,
  parent: Element | null,
  props: Props,
  children: unknown,
  preact?: PreactApi,
): View {
  const make = (): View => {
    if (meta.plain || !preact) return new (component as PlainClass)(el, parent)
    return Object.assign(new PreactProxy(el, parent, component, preact), { key: meta.key })
  }
  const instance = view ?? make()
  const render = (): void => {
    instance.render({ ...props, children })
    if (meta.instance) return
    meta.instance = instance
    if (!(instance instanceof PreactProxy)) announceMount(el, meta)
  }
  if (!(component as Loadable).load || meta.instance) render()
  else if (!view) {
    runLoad(component as Loadable, el, props)
      .then(render)
      .catch((error) => announceError(el, meta, error))
  }
  return instance
}

/** Without its last argument, `start` takes every component as plain. */
export const startPlain = start
