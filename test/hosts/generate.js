// Runs page.md through real generators, and saves what they make of it for hosts.test.js.
import { execFileSync, spawnSync } from 'node:child_process'
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

const here = (name) => fileURLToPath(new URL(name, import.meta.url))
const PACKAGES = ['hugo', 'mkdocs', 'mkdocs-material', 'jekyll', 'pandoc']
if (spawnSync('dpkg', ['-s', ...PACKAGES]).status !== 0) {
  console.error(`This needs the Debian packages ${PACKAGES.join(' ')}. Install them with apt-get.`)
  process.exit(1)
}

const page = readFileSync(here('page.md'), 'utf8')
const FRONT = '---\nlayout: page\n---\n'
const layout = (content) =>
  `<!doctype html><html><head><meta charset="utf-8"><title>Guide</title></head><body>${content}</body></html>`
/** Spellings that some converters take and others do not. */
const TRIED = {
  short: '# Tried\n\n<x-counter startAt="3" />\n\nThe end.\n',
  colon: '# Tried\n\n<x-counter :startAt="3"></x-counter>\n',
  unmarked: page,
  one: page.replace(/<x-(?:callout|tab) [^>]*/g, '$& markdown="1"'),
}
const pagesIn = (folder, guide, front = '') =>
  Object.fromEntries(
    Object.entries({ guide, ...TRIED }).map(([name, text]) => [`${folder}${name}.md`, front + text]),
  )
const NAMES = ['guide', ...Object.keys(TRIED)]

const hugo = (...flags) => ({
  files: {
    'config.toml': 'uglyURLs = true\n[markup.goldmark.renderer]\nunsafe = true',
    'layouts/_default/single.html': layout('{{ .Content }}'),
    ...pagesIn('content/', page, '---\n---\n'),
  },
  commands: [['hugo', '--quiet', '-d', 'out', ...flags]],
})
const HOSTS = {
  hugo: hugo(),
  'hugo-minify': hugo('--minify'),
  mkdocs: {
    files: {
      'mkdocs.yml': `site_name: Guide\nsite_url: http://127.0.0.1/\nuse_directory_urls: false\nplugins: []
theme: { name: material, font: false, features: [navigation.instant] }\nmarkdown_extensions: [fenced_code]`,
      'docs/index.md': '[Go on](guide.md)',
      ...pagesIn('docs/', page),
    },
    commands: [['mkdocs', 'build', '-q', '-d', 'out']],
  },
  jekyll: {
    files: {
      '_layouts/page.html': layout('{{ content }}'),
      ...pagesIn('', page.replace(/<x-(?:callout|tab) [^>]*/g, '$& markdown="block"'), FRONT),
    },
    commands: [['jekyll', 'build', '-q', '-d', 'out']],
  },
  pandoc: {
    files: { 'page.tpl': layout('$body$'), ...pagesIn('', page), 'out/.keep': '' },
    commands: NAMES.map((name) => [
      'pandoc',
      `${name}.md`,
      '--quiet',
      '--template=page.tpl',
      '-o',
      `out/${name}.html`,
    ]),
  },
  eleventy: {
    files: {
      'eleventy.config.mjs':
        "export default (config) => { config.addGlobalData('permalink', '{{ page.fileSlug }}.html') }",
      '_includes/page.liquid': layout('{{ content }}'),
      ...pagesIn('', page, FRONT),
    },
    commands: [[process.execPath, here('../node_modules/@11ty/eleventy/cmd.cjs'), '--quiet', '--output=out']],
  },
}

rmSync(here('saved'), { recursive: true, force: true })
for (const [host, { files, commands }] of Object.entries(HOSTS)) {
  const cwd = mkdtempSync(join(tmpdir(), 'competent-host-'))
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true })
    writeFileSync(join(cwd, name), text)
  }
  for (const [command, ...args] of commands) execFileSync(command, args, { cwd, stdio: 'inherit' })
  // The theme's output is not ours to commit. It stays out of git, and its test is skipped without it.
  if (host === 'mkdocs')
    cpSync(join(cwd, 'out'), here('saved/themed'), { recursive: true, dereference: true })
  mkdirSync(here(`saved/${host}`), { recursive: true })
  for (const name of NAMES) {
    const html = readFileSync(join(cwd, 'out', `${name}.html`), 'utf8')
    writeFileSync(
      here(`saved/${host}/${name}.html`),
      host === 'mkdocs' ? layout(/<article.*<\/article>/s.exec(html)[0]) : html,
    )
  }
  rmSync(cwd, { recursive: true })
}
