import { raw } from 'competent/component'
import { highlighted } from './doc-code'

const sources = import.meta.glob('../demos/**/*.{jsx,tsx}', { query: '?raw', import: 'default', eager: true })

/** Runs a component of the folder `demos` as an island, above its source. `name` is its path there, with no extension. */
export default async function Example({ name }: { name: string }) {
  const file = Object.keys(sources).find((path) => path.replace(/\.\w+$/, '') === `../demos/${name}`)
  if (!file) throw new Error(`There is no demos/${name}.tsx.`)
  // The option `components` gives each file in `demos` a key with this prefix.
  const key = `demo-${name.replaceAll('/', '-')}`
  return (
    <div class="example">
      <div>{raw(`<${key} client:visible></${key}>`)}</div>
      {await highlighted(`${sources[file]}`, { lang: 'tsx', title: file.slice(3) })}
    </div>
  )
}
