const competent = require('competent')
const { Replaceable } = require('restream')

const calls = []
const rule = competent(
  {
    'x-a'({ n, text, children, meta }) {
      meta.export()
      meta.setChildContext('given')
      return [`<p>${n + 1} ${text} ${this instanceof Replaceable}`, `${children}</p>`]
    },
    'x-bad'() {
      throw new Error('no')
    },
  },
  {
    getProps: (props, meta) => ({ ...props, meta }),
    getId: (key) => `${key}!`,
    markExported: (...args) => calls.push(['exported', ...args]),
    onSuccess: (key) => calls.push(['success', key]),
    onFail: (key, error) => calls.push(['failure', key, error.message]),
    getContext: (context) => void calls.push(['context', context]),
    getReplacements: () => ({ re: /child/g, replacement: 'CHILD' }),
    removeOnError: true,
    sep: '|',
    format: 'markdown',
    decode: true,
    timeout: 1000,
    limits: { depth: 5 },
  },
)
Replaceable.replace(new Replaceable(rule), '<x-a n="1" text="&amp;">child</x-a>\n<x-bad/>\n`<x-a/>`').then(
  (html) => console.log(JSON.stringify({ html, calls: calls.sort() })),
)
