// The differences from the last release that are meant. `text` is left out of both results, at the places that match `at`.
// `step` is what CHANGELOG.md says of each.
export const MEANT = [
  {
    step: 'now has the attribute `island`',
    at: /./,
    text: / island(?:="")?(?= data-island)/g,
  },
  { step: 'now has the attribute `island`', at: /content-length$/, text: /\d+/ },
  {
    step: 'the loader ignores a record without it',
    at: /\/(?:loader|runtime|mount|controls|decode|slots|elements)(?:-HASH)?\.js$/,
    text: /^(?!\(nothing\)$).*/s,
  },
  {
    step: 'the loader ignores a record without it',
    at: /^\/1$/,
    text: /^.*`data-island-inner`.*/s,
  },
  {
    step: 'the loader ignores a record without it',
    at: /stdout$/,
    text: /[\d.]+ KB of JavaScript \(.*?\)|"javascript":\{.*?\}|(?<=\.(?:js|html)) +[\d.]+ kB(?: │ gzip: +[\d.]+ kB)?/g,
  },
]
