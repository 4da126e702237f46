// Builds the example with the library and a bundler. `competent build` does these steps for a whole site.
import { copyFile, readFile, rm, writeFile } from 'node:fs/promises'
import { fileURLToPath } from 'node:url'
import { makeLoaderScript } from 'competent'
import { build } from 'rolldown'
import { exampleRenderer } from './renderer.js'

process.chdir(fileURLToPath(new URL('.', import.meta.url)))
await rm('dist', { recursive: true, force: true })
const transform = { jsx: { runtime: 'automatic', importSource: 'preact' } }

// 1. Compile the components for Node.
await build({
  input: 'components/index.jsx',
  external: [/^(?:node:|preact|competent)/],
  transform,
  output: { file: 'dist/components.js' },
})
const { components } = await import('./dist/components.js')

// 2. Bundle the islands for the browser, each in a chunk of its own.
const map = {
  '../components/clock.jsx': ['x-clock'],
  '../components/counter.jsx': ['x-counter'],
  '../components/tabs.jsx': ['x-tabs'],
}
await writeFile('dist/loader.js', makeLoaderScript({ map }))
await build({ input: 'dist/loader.js', transform, output: { dir: 'dist/public/js', minify: true } })

// 3. Render the page.
const { html, exported } = await exampleRenderer(components).render(await readFile('page.html', 'utf8'))
await writeFile('dist/public/index.html', html)
await copyFile('style.css', 'dist/public/style.css')

console.log(`Built example/dist/public/index.html with ${exported.length} islands.`)
console.log('To open it, run `node example/server.js` and go to http://localhost:8080/')
