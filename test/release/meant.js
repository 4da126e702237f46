// The differences from the last release that are meant. `text` is left out of both results, at the places that match `at`.
// `step` is what CHANGELOG.md says of each.
export const MEANT = [
  { step: 'Expect a digest in it', at: /./, text: /(?<=<!-- \/[\w-]+) [\da-f]{8}(?= -->)/g },
  { step: 'now has `Cache-Control: no-store`', at: /cache-control$/, text: /^(?:private|no-store)$/ },
  { step: 'proxy_ignore_headers X-Accel-Buffering', at: /x-accel-buffering$/, text: /.+/ },
  {
    step: "A deferred part's scripts run in their order",
    at: /\/parts-HASH\.js$/,
    text: /^(?!\(nothing\)$).*/s,
  },
  { step: "A shard writes only its own pages' stylesheets", at: /^\/1\/assets\/late-HASH\.css$/, text: /.+/ },
  { step: 'Some messages have new words', at: /stdout$/, text: /Failed: |, under --strict/g },
  {
    step: 'Some messages have new words',
    at: /stderr$/,
    text: /Among the pages and components, a build .*? written\. |, or if this is old output, delete it/g,
  },
  {
    step: 'Some messages have new words',
    at: /stderr$/,
    text: /(?:: A component|:\d+:\d+: <[\w-]+>)(?= wrote )|(?<='\.\/file\.png'\.\n).* \| .*\n +\| \^\n/g,
  },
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
