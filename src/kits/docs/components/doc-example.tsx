import { existsSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { raw, useMeta } from 'competent/component'
import { h, type VNode } from 'preact'

/** Runs a component of the folder `demos` as an island, above its source. `name` is its path there, with no extension. */
export default function Example({ name }: { name: string }): VNode {
  const file = ['tsx', 'jsx', 'ts', 'js']
    .map((extension) => `demos/${name}.${extension}`)
    .find((path) => existsSync(path))
  if (!file) throw new Error(`There is no demos/${name}.tsx.`)
  const source = readFileSync(useMeta().dependOn(resolve(file)), 'utf8').replace(/^\uFEFF/, '')
  // The key that the prefix `demo-` gives that file.
  const dashed = name
    .replace(/\/index$/, '')
    .replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|\//g, '-')
  const key = `demo-${dashed.toLowerCase()}`
  return (
    <div class="example">
      <div>{raw(`<${key} client:visible></${key}>`)}</div>
      {h('doc-code', { lang: 'tsx', title: file }, source)}
    </div>
  )
}
