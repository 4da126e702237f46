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
  {
    reason: 'Our browser code keeps more early events. test/released wakes pages of each release with it.',
    at: /\/(?:loader|runtime|mount|controls|decode|slots)-HASH\.js$/,
    text: /^(?!\(nothing\)$).*/s,
  },
  {
    reason: 'The same, for the loader that the proxy serves.',
    at: /^\/1$/,
    text: /^.*`data-island-inner`.*/s,
  },
  {
    reason: 'So the sizes of scripts differ.',
    at: /stdout$/,
    text: /[\d.]+ KB of JavaScript \(.*?\)|"javascript":\{.*?\}|(?<=\.js) +[\d.]+ kB(?: │ gzip: +[\d.]+ kB)?/g,
  },
  {
    reason: "A server's bundle has the script for deferred parts.",
    at: /\/parts-HASH\.js$/,
    text: /.*/s,
  },
  {
    reason: 'Editors are told of the server: attributes.',
    at: /competent\.html-data\.json$/,
    text: /,\s*\{\s*"name": "server:[^}]*\}/g,
  },
]
