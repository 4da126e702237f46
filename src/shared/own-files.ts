/** This package's own files. A module lies two folders below the package, in `src/shared` and in `dist/chunks` alike. */
export const ownFile = (path: string): URL => new URL(`../../${path}`, import.meta.url)

/** One of the chunks to which `scripts/library.js` gives a fixed name. */
export const ownChunk = (name: 'worker' | 'placeholders' | 'served-bundle' | 'middleware'): URL =>
  ownFile(`dist/chunks/${name}.js`)
