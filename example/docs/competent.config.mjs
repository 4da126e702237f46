import { converter } from './convert/page.mjs'

// Only these are published. Add any other file or folder that visitors should see.
const input = ['README.md', '404.md', 'docs']

export default {
  input,
  out: '_site',
  components: ['components', { from: 'demos', prefix: 'demo-' }],
  convert: { '.md': converter(input) },
}
