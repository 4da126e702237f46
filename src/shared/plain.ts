/** Whether a component works on the DOM itself: it says so, or it is a class that does not extend Preact's. */
export const isPlain = (component: object): boolean => {
  const { plain, prototype } = component as {
    plain?: boolean
    prototype?: { render?: unknown; setState?: unknown }
  }
  return Boolean(plain ?? (prototype?.render && !prototype.setState))
}
