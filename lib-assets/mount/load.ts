import type { Props } from '../../src/shared/match-props.js'

export interface Loadable {
  load?(
    callback: (error?: unknown, data?: Props) => void,
    element: Element | undefined,
    props: Props,
  ): unknown
}

/** Runs a component's `static load`, which may call back or return a promise, and merges its data into `props`. */
export const runLoad = (component: Loadable, element: Element | undefined, props: Props): Promise<Props> =>
  new Promise<Props | undefined>((resolve, reject) => {
    const result = component.load?.((error, data) => (error ? reject(error) : resolve(data)), element, props)
    ;(result as Promise<Props> | undefined)?.then?.(resolve, reject)
  }).then((data) => Object.assign(props, data))
