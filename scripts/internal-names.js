/**
 * Properties that only the browser runtime uses, and that no browser or Preact object has in those places. The
 * build shortens them, to the same names in each file. A minifier cannot, since it does not know that they are ours.
 */
const NAMES = `
  addHidden addShown afterDiff afterRender firstNode around beforeRender changed conceal concealedIn copies
  delays deliver drop encloses fallback follow hasLazyParts holds isInner isLoading isReplaying isShown isUnmounted
  islands marker missed mounted onEvent onRender park record recordText release reveal settle slotAround stage
  standIn standInNode tidy topNodes tree triggers wanted watched results`
  .trim()
  .split(/\s+/)

const LETTERS = 'abcdefgijkmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'

export const mangleProps = {
  include: new RegExp(`^(?:${NAMES.join('|')})$`),
  cache: Object.fromEntries(NAMES.map((name, index) => [name, LETTERS[index]])),
}
