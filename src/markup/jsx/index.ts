import type { ComponentChild } from 'preact'
import { guarded } from '../rules.js'
import { type JsxOptions, renderJsx } from './elements.js'

export type { JsxOptions } from './elements.js'

export interface JsxProps extends JsxOptions {
  source: string | null | undefined
}

/** Vnodes for a JSX string. Its expressions are interpreted, and see nothing but `bindings`. */
export const parseJsx = (source: JsxProps['source'], options: JsxOptions = {}): ComponentChild[] =>
  guarded(options, () => renderJsx(source ?? '', options)) ?? []

/** Renders a JSX string with no wrapper. */
export const Jsx = (props: JsxProps): ComponentChild[] => parseJsx(props.source, props)
