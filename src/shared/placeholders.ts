/** Texts of ours that stand among users' text and are replaced later. Each holds a part that no user's text has. */
let random: string | undefined

/** Digits that differ in each thread. They are made on first use, because workerd allows no randomness while a module loads. */
export function secret(): string {
  random ??= crypto.getRandomValues(new Uint32Array(2)).join('')
  return random
}

/**
 * A placeholder that passes through other tools, such as a minifier. Where it has to be the same in each run, `unique`
 * is a hash that is never published.
 */
export const placeholder = (name: string, unique = secret()): string => `competent-${name}-${unique}`

/** Stands for the base in an imported file's URL, where the base depends on the page. Compiled components call it. */
export const pageBase = (): string => `/@${placeholder('base')}/`
