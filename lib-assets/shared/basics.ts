import { INNER_ISLAND, ISLAND } from '../../src/common/record.js'

/** How long the runtime works before the browser gets a turn, in milliseconds. */
export const SLICE = 5

/** Someone waits for an answer to these, so they are kept from the page until the island can give one. */
export const needsAnswer = ({ type }: Event): boolean => type === 'click' || type === 'submit'

export const isElement = (node: Node): node is Element => node.nodeType === 1

/** The mark is on the node, so that a second copy of the script sees it. */
export type Claimed = Element & { __island?: object | undefined }

export const recordOf = (marker: Element): string | null =>
  marker.getAttribute(ISLAND) ?? marker.getAttribute(INNER_ISLAND)
