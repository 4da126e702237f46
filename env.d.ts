/** Ambient types for components: imported CSS and files, `import.meta.env`, and `client:` props in JSX. */
/// <reference types="vite/client" />
import 'preact'

declare module 'preact' {
  interface Attributes extends Triggers {}

  namespace JSX {
    interface IntrinsicAttributes extends Triggers {}
  }
}

interface Triggers {
  'client:load'?: boolean
  /** A number is the milliseconds after which it wakes at the latest. */
  'client:idle'?: boolean | number | `${number}`
  /** A string is the margin around the viewport, such as `"200px"`. */
  'client:visible'?: boolean | string
  'client:media'?: string
  'client:interaction'?: boolean
  'client:only'?: boolean
  /** Renders a component that has a `defaultTrigger` static. */
  'client:none'?: boolean
}
