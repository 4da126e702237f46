import { existsSync, readFileSync } from 'node:fs'
import { text } from 'node:stream/consumers'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'
import { expect, test } from 'vitest'
import { project } from '../support/project.js'
import { startWorker } from '../support/servers.js'

/** A chunk's name does not tell what is in it, but its source map does. */
const sourcesOf = (file) =>
  file.startsWith('dist/chunks/') && existsSync(`${file}.map`)
    ? JSON.parse(readFileSync(`${file}.map`, 'utf8')).sources
    : file

async function bundle(contents, options) {
  const stdin = { contents, resolveDir: '.' }
  const { outputFiles, metafile } = await build({
    stdin,
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    metafile: true,
    ...options,
  })
  return {
    code: outputFiles[0].text,
    size: gzipSync(outputFiles[0].contents).length,
    inputs: Object.keys(metafile.inputs).flatMap(sourcesOf).join(),
  }
}

test.each([
  ['markup', 3000],
  ['component', 900],
])('competent/%s is at most %i bytes in a browser', async (entry, budget) => {
  expect(
    (await bundle(`export * from 'competent/${entry}'`, { external: ['preact'] })).size,
  ).toBeLessThanOrEqual(budget)
})

test('competent/jsx has one copy of acorn', async () => {
  expect((await bundle("export * from 'competent/jsx'")).inputs.match(/acorn\/dist/g)).toHaveLength(1)
})

test.each(['/markup', '/jsx'])('competent%s loads no part of Vite', async (entry) => {
  expect((await bundle(`export * from 'competent${entry}'`, { platform: 'node' })).inputs).not.toMatch(
    /vite|rolldown/,
  )
})

test.each(['', '/render', '/component'])(
  'competent%s loads no parser of markup, and no bundler',
  async (entry) => {
    const { inputs } = await bundle(`export * from 'competent${entry}'`, { platform: 'node' })
    expect(inputs).toContain('src/')
    expect(inputs).not.toMatch(/markup\/|jsx\/|htmlparser2|acorn|vite|rolldown|iconv/)
  },
)

test('competent/render streams a page in workerd, with no Node globals', async () => {
  const { code } = await bundle(`
    import { createRenderer } from 'competent/render'
    import { h } from 'preact'
    const renderer = createRenderer({ 'x-a': async ({ children }) => h('b', null, typeof process, typeof Buffer, children) })
    export default { fetch: (request) => new Response(request.body.pipeThrough(renderer.stream())) }`)
  const origin = await startWorker(project({ 'worker.js': code }), 'worker.js')
  const body = ReadableStream.from(['é<x-', 'a>:<x-a/></x-a>!'].map((part) => Buffer.from(part)))
  const response = await fetch(origin, { method: 'POST', body, duplex: 'half' })
  expect(await text(response.body)).toBe('é<b>undefinedundefined:<b>undefinedundefined</b></b>!')
})
