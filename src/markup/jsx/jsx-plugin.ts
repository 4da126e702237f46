// Our build bundles acorn-jsx into this file, without its `require('acorn')`, which would bring in a second copy.
export { default as jsx } from 'acorn-jsx'
