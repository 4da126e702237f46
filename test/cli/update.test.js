// `competent render --update`, and `--watch`.
import { existsSync, readFileSync, statSync } from 'node:fs'
import fc from 'fast-check'
import MarkdownIt from 'markdown-it'
import { expect, test } from 'vitest'
import { project, run } from '../support/project.js'

const META = "import { raw, useMeta } from 'competent/component'\nimport { readFileSync } from 'node:fs'\n"
const COMPONENTS = {
  'components/x-say.jsx': `${META}export default ({ text = 'Hi' }) => raw(decodeURIComponent(text))`,
  'components/x-file.jsx': `${META}export default ({ path }) => raw(readFileSync(useMeta().dependOn(path), 'utf8'))`,
  'components/x-copy.jsx': `${META}export default ({ text }) => raw('[a](' + useMeta().emit('a.txt', text) + ')')`,
  'components/x-fail.jsx': "export default () => { throw new Error('No.') }",
  'components/x-contents.jsx': `${META}const Contents = () => raw(useMeta().page.headings.map((h) => '- ' + h.source).join('\\n'))
    export default Object.assign(Contents, { afterPage: true })`,
}
const OPEN = '<!-- <x-say /> -->'
const CLOSE = '<!-- /x-say -->'
const say = (text) => `<!-- <x-say text="${encodeURIComponent(text)}" /> -->`

/** Updates the files twice, and gives them after the first run. The second must change nothing. */
async function update(files, more) {
  const site = project({ ...COMPONENTS, ...files, ...more })
  const names = Object.keys(files)
  const read = () => Object.fromEntries(names.map((name) => [name, site.read(name)]))
  expect(await site.cli(`render --strict --update ${names.join(' ')}`)).toMatchObject({ code: 0, stderr: '' })
  const first = read()
  expect(await site.cli(`render --update ${names.join(' ')}`)).toMatchObject({ code: 0, stdout: '' })
  expect(read()).toEqual(first)
  return first
}

test('a region gets its output, and nothing else changes', async () => {
  const two = say('a\nb')
  const fence = say('~~~\na\n\n~~~')
  const ROWS = {
    'old.md': [`# A\n\n${OPEN}\nold\n${CLOSE}\nz`, `# A\n\n${OPEN}\nHi\n${CLOSE}\nz`],
    'new.md': [`${OPEN}\n\nkept\n`, `${OPEN}\nHi\n${CLOSE}\n\nkept\n`],
    'late.md': [
      `${OPEN}\nkept\n\n${OPEN}\nold\n${CLOSE}`,
      `${OPEN}\nHi\n${CLOSE}\nkept\n\n${OPEN}\nHi\n${CLOSE}`,
    ],
    'inline.md': [`Say ${OPEN}old${CLOSE}.`, `Say ${OPEN}Hi${CLOSE}.`],
    'quote.md': [`> - ${two}\n`, `> - ${two}\n>   a\n>   b\n>   ${CLOSE}\n`],
    'details.md': [`<details>\n${fence}`, `<details>\n${fence}\n\n~~~\na\n\n~~~\n${CLOSE}`],
    'padded.md': [`${OPEN}\n\nold\n\n${CLOSE}`, `${OPEN}\n\nHi\n\n${CLOSE}`],
    'empty.md': [`${say('')}\nold\n${CLOSE}`, `${say('')}\n${CLOSE}`],
    'windows.md': [`\uFEFF${two}\r\n\r\né\r\n`, `\uFEFF${two}\r\na\r\nb\r\n${CLOSE}\r\n\r\né\r\n`],
    'page.html': [`<ul>\n\t${OPEN}\n</ul>`, `<ul>\n\t${OPEN}\n\tHi\n\t${CLOSE}\n</ul>`],
    'alone.md': [
      `\`${OPEN}\`\n\n~~~\n${OPEN}\n~~~\n\n    ${OPEN}\n\n<x-say /> <!-- <x-say /> b --> <!-- <b>a</b> -->`,
    ],
    'alone.html': [`<script>${OPEN}</script><a title="${OPEN}"></a><x-fail></x-fail>${CLOSE}`],
  }
  const column = (pick) => Object.fromEntries(Object.entries(ROWS).map(([name, row]) => [name, pick(row)]))
  expect(await update(column(([before]) => before))).toEqual(column((row) => row.at(-1)))
})

test('contents hold the headings of other regions, and none of their old output', async () => {
  const { 'a.md': text } = await update({
    'a.md': `<!-- <x-contents /> -->\n\n# A\n\n${say('# B')}\n# Old\n${CLOSE}\n`,
  })
  expect(text).toContain('<!-- <x-contents /> -->\n- A\n- B\n<!-- /x-contents -->\n')
})

test('the comments of an included file open and close no region, and stay as they are in a fence', async () => {
  const inner = `${OPEN}\n<!-- /x-file -->\n\n~~~\n${OPEN}\n~~~`
  const { 'a.md': text } = await update({ 'a.md': '<!-- <x-file path="b.txt" /> -->\n' }, { 'b.txt': inner })
  expect(text).toContain(`\n<!--: <x-say /> -->\n<!--: /x-file -->\n\n~~~\n${OPEN}\n~~~\n<!-- /x-file -->\n`)
})

test('a file in which a component fails stays as it was, and the others are updated', async () => {
  const files = { 'a.md': `${OPEN}\n\n<!-- <x-fail /> -->`, 'b.md': say('~~~\nopen'), 'c.md': OPEN }
  const site = project({ ...COMPONENTS, ...files })
  const { code, stderr } = await site.cli('render --update a.md b.md c.md')
  expect(stderr).toMatch(/a\.md:3:6.*No\..*b\.md:1:6.*leaves a fence/s)
  expect([code, ...Object.keys(files).map((name) => site.read(name))]).toEqual([
    1,
    files['a.md'],
    files['b.md'],
    `${OPEN}\nHi\n${CLOSE}`,
  ])
})

test('--check names each file that would change, and writes nothing', async () => {
  const site = project({ ...COMPONENTS, 'a.md': OPEN, 'b.md': `${OPEN}\nHi\n${CLOSE}`, 'c.md': OPEN })
  const { code, stderr } = await site.cli('render --update --check a.md b.md c.md')
  expect([code, stderr.match(/\w\.md/g), site.read('a.md')]).toEqual([1, ['a.md', 'c.md'], OPEN])
})

test('a region whose component has gone is kept, with a warning', async () => {
  const text = '\n<!-- <x-gone /> -->\nold\n<!-- /x-gone -->'
  const site = project({ ...COMPONENTS, 'a.md': text })
  const { code, stderr } = await site.cli('render --update --strict a.md')
  expect(stderr).toMatch(/a\.md:2:1.*<x-gone> is not a component/)
  expect([code, site.read('a.md')]).toEqual([1, text])
})

test.each([
  ['<!-- <x-say text="a"> -->', '<x-say> is never closed'],
  ['<!-- <x-say text="a /> -->', '<x-say> is never closed'],
  ['<!-- <x-say /> do not edit -->', 'holds more than <x-say>'],
])('the region of %s is kept, with a warning, and is no part of the one above', async (opening, message) => {
  const rest = `\n\nmine\n\n${opening}\nold\n${CLOSE}`
  const site = project({ ...COMPONENTS, 'a.md': OPEN + rest })
  const { code, stderr } = await site.cli('render --update --strict a.md')
  expect(stderr).toMatch(new RegExp(`a\\.md:5:1.*${message}`))
  expect([code, site.read('a.md')]).toEqual([1, `${OPEN}\nHi\n${CLOSE}${rest}`])
})

test('a comment that holds a start tag alone gets a hint', async () => {
  const site = project({ ...COMPONENTS, 'a.md': '<!-- <x-say> -->' })
  const { code, stderr } = await site.cli('render --update --strict a.md')
  expect([code, stderr]).toEqual([0, expect.stringMatching(/hint.*a\.md:1:1.*Write <x-say \/>/)])
})

test('an emitted file lies beside the output, and goes with its last user', async () => {
  const copy = '<!-- <x-copy text="one" /> -->'
  const site = project({ ...COMPONENTS, 'docs/a.md': copy, 'docs/b.md': copy })
  const updateAll = () => site.cli('render --update docs/a.md docs/b.md --assets made')
  await updateAll()
  const [, url] = /\]\((\.\/made\/.*)\)/.exec(site.read('docs/a.md'))
  expect(site.read(`docs/${url}`)).toBe('one')
  for (const [name, isKept] of [
    ['docs/a.md', true],
    ['docs/b.md', false],
  ]) {
    site.write({ [name]: site.read(name).replace('one', 'two') })
    await updateAll()
    expect(existsSync(site.path(`docs/${url}`))).toBe(isKept)
  }
})

test.each([
  ['--update', 'needs a file'],
  ['--update a.md --out b.md', 'takes no --out'],
  ['--update b.md', 'no file at b.md'],
  ['--update components', 'no file at components'],
  ['--update components/x-say.jsx', 'Give --format'],
  ['--watch a.md', 'needs --out or --update'],
  ['--update --watch --check a.md', 'takes no --watch'],
])('render %s is bad usage', async (args, problem) => {
  const { code, stderr } = await project({ ...COMPONENTS, 'a.md': OPEN }).cli(`render ${args}`)
  expect([code, stderr]).toEqual([2, expect.stringContaining(problem)])
})

test.each([
  ['--update', '<!-- <x-file path="b.txt" /> -->', 'a.md'],
  ['--out out.md', '<x-file path="b.txt" />', 'out.md'],
])('--watch with %s follows an included file, a component and the page', async (flags, text, out) => {
  const site = project({ ...COMPONENTS, 'a.md': text, 'b.txt': 'one' })
  site.start(`render a.md --watch ${flags}`)
  const output = () => expect.poll(() => site.read(out))
  await output().toContain('one')
  site.write({ 'b.txt': 'two' })
  await output().toContain('two')
  site.write({ 'components/x-file.jsx': site.read('components/x-file.jsx').replace("'utf8'", "'hex'") })
  await output().toContain('74776f')
  site.write({ 'a.md': site.read('a.md').replace('b.txt', 'c.txt'), 'c.txt': 'A' })
  await output().toMatch(/^41$/m)
})

const { SEED = 37, RUNS = 300 } = process.env
const OUTPUTS = [
  '',
  'OUT',
  'OUT\nOUT',
  '# OUT',
  '- OUT\n- OUT',
  '<div>OUT</div>',
  '~~~\nOUT\n\n~~~',
  '| OUT |\n|-|',
  `${OPEN}OUT${CLOSE}`,
  '\nOUT\n\n',
  '<!-- OUT -->',
]
const KEPT = [
  'text',
  'é *a*',
  '# Title',
  '- item',
  '> quote',
  '<div>',
  '</div>',
  '<x-say />',
  '<!-- note -->',
  `\n\`${OPEN}\``,
  `\n~~~\n${OPEN}\n~~~`,
  'a  ',
  '***',
]

test.each(['md', 'html'])(
  'in .%s, no byte outside a region changes, and a second run changes nothing',
  async (extension) => {
    const region = fc.record({
      lead: fc.constantFrom('', '', '- ', '> ', 'Say ', '  ', '## '),
      opening: fc.constantFrom(...OUTPUTS).map(say),
      old: fc.constantFrom(undefined, '', 'OLD', '\nOLD\n', '\n\nOLD\n\n', '\n'),
      tail: fc.constantFrom('', '', ' more', ' '),
    })
    const kept = fc.constantFrom(...KEPT.filter((text) => extension === 'md' || !text.includes(OPEN)))
    const pages = fc.sample(
      fc.record({
        parts: fc.array(fc.tuple(fc.oneof(kept, region), fc.constantFrom('\n', '\n\n')), {
          minLength: 1,
          maxLength: 6,
        }),
        newline: fc.constantFrom('\n', '\n', '\r\n'),
      }),
      { seed: Number(SEED), numRuns: Number(RUNS) },
    )
    const write = ({ parts, newline }, inside) =>
      parts
        .map(
          ([part, gap]) =>
            (part.opening ? `${part.lead}${part.opening}${inside(part)}${part.tail}` : part) + gap,
        )
        .join('')
        .replaceAll('\n', newline)
    const files = Object.fromEntries(
      pages.map((page, at) => [
        `${at}.${extension}`,
        write(page, ({ old }) => (old === undefined ? '' : old + CLOSE)),
      ]),
    )
    const site = project({ ...COMPONENTS, ...files })
    const runAll = async () => {
      const { failures } = JSON.parse(
        (await site.cli(`render --json --update ${Object.keys(files).join(' ')}`)).stdout,
      )
      return [Object.keys(files).map((name) => site.read(name)), new Set(failures.map(({ file }) => file))]
    }
    const [first, failed] = await runAll()
    expect((await runAll())[0]).toEqual(first)
    expect(failed.size).toBeLessThan(pages.length / 5)
    for (const [at, [name, before]] of Object.entries(files).entries()) {
      const emptied = first[at].replace(/(<!-- <x-say text="[^"]*" \/> -->).*?<!-- \/x-say -->/gs, '$1')
      if (failed.has(name)) expect(first[at]).toBe(before)
      else expect([emptied, first[at].includes('OLD')], before).toEqual([write(pages[at], () => ''), false])
    }
  },
)

test('the Markdown after a region is still Markdown', async () => {
  const files = OUTPUTS.map((output, at) => [`${at}.md`, `${say(output)}\n*after*\n`])
  for (const text of Object.values(await update(Object.fromEntries(files))))
    expect(new MarkdownIt({ html: true }).render(text)).toContain('<p><em>after</em></p>')
})

test('each README under node_modules stays as it is', async () => {
  const { stdout } = await run('find', [
    'node_modules',
    'test/node_modules',
    '-iname',
    'readme*.md',
    '-type',
    'f',
  ])
  const files = stdout
    .trim()
    .split('\n')
    .map((path, at) => [`${at}.md`, readFileSync(path)])
  expect(files.length).toBeGreaterThan(300)
  const site = project({ ...COMPONENTS, ...Object.fromEntries(files) })
  const stamps = () => files.map(([name]) => statSync(site.path(name)).ctimeMs)
  const before = stamps()
  expect(await site.cli(`render --strict --update ${files.map(([name]) => name).join(' ')}`)).toMatchObject({
    code: 0,
    stdout: '',
  })
  expect(stamps()).toEqual(before)
})
