/**
 * A field's name hides the form's own member of that name, and the name of an image or a form hides the document's. This
 * reads past those. The result is for reading alone: it is not the node.
 */
export const unshadowed = <Target extends EventTarget>(node: Target): Target =>
  node instanceof HTMLFormElement || node instanceof Document
    ? new Proxy(node, {
        get(_, name) {
          const value = Reflect.get(Object.getPrototypeOf(node), name, node)
          return value instanceof Function ? value.bind(node) : value
        },
      })
    : node
