const competent = require('competent')

const ENTRIES = '/render /component /markup /jsx /build /vite /eleventy /runtime/mount /runtime/decode'.split(
  ' ',
)

async function main() {
  const found = {
    required: Object.keys(competent),
    isFunction: competent === (await import('competent')).default,
    name: require('competent/package.json').name,
  }
  for (const entry of ['', ...ENTRIES]) found[entry] = Object.keys(await import(`competent${entry}`))
  console.log(JSON.stringify(found))
}
main()
