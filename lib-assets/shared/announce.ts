import { unshadowed } from '../../src/shared/unshadowed.js'

interface Named {
  key: string
  id: string
}

function send(type: string, node: Node, { key, id }: Named, error?: unknown): void {
  const target = node.isConnected ? node : document
  unshadowed(target).dispatchEvent(
    new CustomEvent(`competent:${type}`, { bubbles: true, composed: true, detail: { key, id, error } }),
  )
}

export const announceMount = (node: Node, instance: Named): void => send('mount', node, instance)

export function announceError(node: Node, instance: Named, error: unknown): void {
  console.error(`competent: <${instance.key}>`, error)
  send('error', node, instance, error)
}
