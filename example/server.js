// Serves the built example at /, and at /stream renders the same page while it is being read.
import { createReadStream } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import { pipeline } from 'node:stream/promises'
import { components } from './dist/components.js'
import { exampleRenderer } from './renderer.js'

const TYPES = { html: 'text/html; charset=utf-8', css: 'text/css', js: 'text/javascript' }
const renderer = exampleRenderer(components)

async function respond({ url }, response) {
  if (url === '/stream') {
    response.setHeader('content-type', TYPES.html)
    return pipeline(createReadStream(new URL('page.html', import.meta.url)), renderer.stream(), response)
  }
  const [, name, type] = /^\/((?:js\/)?[\w-]+\.(html|css|js))$/.exec(url === '/' ? '/index.html' : url) ?? []
  const file =
    name && (await readFile(new URL(`dist/public/${name}`, import.meta.url)).catch(() => undefined))
  if (file) response.writeHead(200, { 'content-type': TYPES[type] }).end(file)
  else response.writeHead(404).end()
}

const server = createServer((request, response) => respond(request, response).catch(console.error))
server.listen(process.env.PORT ?? 8080, '127.0.0.1', () => {
  const url = `http://localhost:${server.address().port}/`
  console.log(`The built page is at ${url} and the streamed one at ${url}stream`)
})
