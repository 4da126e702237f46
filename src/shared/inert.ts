/**
 * The prop that `Markup` and `Jsx` give each element that they make, so that the renderer does not take it for one of the
 * page's tags. Its value is `undefined`, which Preact never writes as an attribute and `cloneElement` keeps.
 */
export const INERT = '__inert'
