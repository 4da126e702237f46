// The differences from the last release that are meant. `text` is left out of both results, at the places that match `at`.
export const MEANT = [
  {
    reason: 'The message for a file in a *.server folder names the folder.',
    at: /stderr$/,
    text: /A \*\.server\.\* file(?=.*db\.server\/)|A file of the private folder db\.server\//,
  },
  {
    reason: 'Vary names the request headers that change a page.',
    at: /headers\/vary$/,
    text: /^\(nothing\)$|^HX-Request, HX-Boosted, Turbo-Frame$/,
  },
]
