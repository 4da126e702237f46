import { createRenderer } from 'competent'

export const render = async (components, source, options) =>
  (await createRenderer(components).render(source, options)).html

/** What a promise rejects with. */
export const failure = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It did not fail.')),
    (error) => error,
  )

export function deferred() {
  const gate = {}
  gate.promise = new Promise((resolve, reject) => Object.assign(gate, { resolve, reject }))
  return gate
}

/** Lets pending promises and I/O callbacks run. */
export async function settle(turns = 5) {
  for (let turn = 0; turn < turns; turn++) await new Promise(setImmediate)
}
