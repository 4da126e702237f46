declare module 'acorn-jsx' {
  import type { Parser } from 'acorn'
  export default function jsx(): (base: typeof Parser) => typeof Parser
}
