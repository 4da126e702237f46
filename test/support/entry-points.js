// Each entry point, as a function from a project to its pages and its messages.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { text } from 'node:stream/consumers'
import { CLI, installed, run } from './project.js'

/** The messages about each page, without its file's name, which a server does not know. */
async function resultOf({ code, stderr }, pages, read) {
  const lines = [...stderr.matchAll(/^(?:warning )?(hint)?:? ?(?:site)?\/?([\w-]+\.html)(:.*)/gm)]
  const entries = Object.keys(pages).map(async (path) => {
    const messages = lines
      .filter((line) => line[2] === path)
      .map(([, hint, , rest]) => (hint ? 'hint ' : '') + rest)
    return [path, { html: await read(path), messages: [...new Set(messages)] }]
  })
  return { code, pages: Object.fromEntries(await Promise.all(entries)) }
}

/** A entry point that writes a folder. `start` gets the project, and the source of its options. */
const writing = (start) => async (site, options, pages) => {
  rmSync(site.path('out'), { recursive: true, force: true })
  const result = await start(site, JSON.stringify(options), Object.keys(pages))
  return resultOf(result, pages, (path) => (result.code === 0 ? site.read(`out/${path}`) : ''))
}

function node(site, name, source, ...args) {
  site.write({ [name]: source })
  return run(process.execPath, args.length > 0 ? args : [name], { cwd: site.dir })
}

const withOptions = (site, options) => site.write({ 'competent.config.mjs': `export default ${options}` })

const middleware = (more) =>
  writing((site, options, paths) =>
    node(
      site,
      'server.mjs',
      `import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
      import { createMiddleware } from 'competent/server'
      const pages = await createMiddleware({ ...${options}, ${more} })
      mkdirSync('out')
      for (const path of ${JSON.stringify(paths)}) {
        const app = () => new Response(readFileSync('site/' + path), { headers: { 'content-type': 'text/html' } })
        writeFileSync('out/' + path, await (await pages.fetch(new Request('http://localhost/' + path), app)).text())
      }
      await pages.close()`,
    ),
  )

const SERVES = 'It serves, and has no exit code.'

/** `givesNoWarnings` and `hasNoExit` say why a entry point lacks those. */
export const ENTRY_POINTS = {
  build: {
    open: writing((site, options) => withOptions(site, options) ?? site.cli('build --out out')),
  },
  'build with a worker': {
    open: writing((site, options) => withOptions(site, options) ?? site.cli('build --out out --workers 1')),
  },
  dev: {
    hasNoExit: SERVES,
    async open(site, options, pages) {
      withOptions(site, JSON.stringify(options))
      const child = spawn(process.execPath, [CLI, 'dev', '--port', '0'], { cwd: site.dir })
      const stderr = text(child.stderr)
      const [url] = /http\S+/.exec(await once(child.stdout, 'data'))
      const texts = {}
      for (const path of Object.keys(pages)) texts[path] = await (await fetch(url + path)).text()
      child.kill()
      return resultOf({ stderr: await stderr }, pages, (path) => texts[path])
    },
  },
  render: {
    open: writing(async (site, options, paths) => {
      withOptions(site, options)
      const results = await Promise.all(
        paths.map((path) => site.cli(`render site/${path} --out out/${path}`)),
      )
      return {
        code: Math.max(...results.map(({ code }) => code)),
        stderr: results.map(({ stderr }) => stderr).join(''),
      }
    }),
  },
  createSite: {
    hasNoExit: 'It hands its warnings to the generator.',
    open: writing((site, options, paths) =>
      node(
        site,
        'generator.mjs',
        `import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
        import { createSite } from 'competent/build'
        const [site, paths] = [await createSite(${options}), ${JSON.stringify(paths)}]
        const rendered = await Promise.all(paths.map((path) => site.render(readFileSync('site/' + path, 'utf8'), { path, filename: 'site/' + path })))
        const linked = await site.link(rendered)
        for (const { warnings, hints } of [...rendered, linked])
          console.warn([...warnings.map(({ message }) => message), ...hints.map(({ message }) => 'hint: ' + message)].join('\\n'))
        mkdirSync('out')
        paths.forEach((path, at) => writeFileSync('out/' + path, linked.pages[at]))`,
      ),
    ),
  },
  Eleventy: {
    open: writing((site, options) =>
      node(
        site,
        'eleventy.config.mjs',
        `import competent from 'competent/eleventy'
        export default (config) => {
          config.addGlobalData('permalink', () => ({ page }) => page.filePathStem + '.html')
          config.addPlugin(competent, ${options})
        }`,
        `${installed('@11ty/eleventy')}/cmd.cjs`,
        '--input=site',
        '--output=out',
      ),
    ),
  },
  Vite: {
    open: writing((site, options, paths) =>
      node(
        site,
        'vite.config.mjs',
        `import competent from 'competent/vite'
        const input = ${JSON.stringify(paths.map((path) => site.path(`site/${path}`)))}
        export default {
          envDir: '..',
          envPrefix: 'PUBLIC_',
          plugins: [competent({ ...${options}, components: '../components' })],
          build: { outDir: '../out', assetsDir: '_competent', rolldownOptions: { input } },
        }`,
        `${installed('vite')}/bin/vite.js`,
        'build',
        'site',
        '--config=vite.config.mjs',
      ),
    ),
  },
  'the middleware': {
    givesNoWarnings: 'In production, no request is to pay for looking for them.',
    hasNoExit: SERVES,
    open: middleware(''),
  },
  'the middleware under dev': { hasNoExit: SERVES, open: middleware('dev: true') },
}
