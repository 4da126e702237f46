/**
 * Properties that only the browser runtime uses, and that no browser or Preact object has in those places. The
 * build shortens them, to the same names in each file. A minifier cannot, since it does not know that they are ours.
 */
const NAMES = `
  addHidden addShown afterDiff afterRender allowsRoot firstNode around beforeRender changed claim conceal concealedIn
  copies delays deliver drop fallback hasLazyParts isInner isLoading isReplaying isShown isUnmounted isUnrendered
  marker missed mounted onEvent onRender outers owners park placeTemplates record recordText release reveal settle
  standIn standInNode tidy topNodes tree triggers unreached wanted watched results startHydration`
  .trim()
  .split(/\s+/)

const LETTERS = 'abcdefgijkmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'

export const mangleProps = {
  include: new RegExp(`^(?:${NAMES.join('|')})$`),
  cache: Object.fromEntries(NAMES.map((name, index) => [name, LETTERS[index]])),
}
