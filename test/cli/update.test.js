// `competent render --update`, and `--watch`.
import { closeSync, existsSync, openSync, readFileSync, statSync, writeSync } from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import fc from 'fast-check'
import MarkdownIt from 'markdown-it'
import prettier from 'prettier'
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

const withoutDigests = (text) => text.replace(/(<!-- \/x-\w+) [\da-f]{8} -->/g, '$1 -->')

/** Updates the files twice, and gives them after the first run, without digests. The second must change nothing. */
async function update(files, more) {
  const site = project({ ...COMPONENTS, ...files, ...more })
  const names = Object.keys(files)
  const read = () => Object.fromEntries(names.map((name) => [name, site.read(name)]))
  expect(await site.cli(`render --strict --update ${names.join(' ')}`)).toMatchObject({ code: 0, stderr: '' })
  const first = read()
  expect(await site.cli(`render --update ${names.join(' ')}`)).toMatchObject({ code: 0, stdout: '' })
  expect(read()).toEqual(first)
  return Object.fromEntries(names.map((name) => [name, withoutDigests(first[name])]))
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
      `\`${OPEN}\`\n\n~~~\n${OPEN}\n~~~\n\n    ${OPEN}\n\n<x-say /> <!--: <x-say /> b --> <!-- <name> is prose --> <!-- <b>a</b> -->`,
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
    `${OPEN}\nHi\n<!-- /x-say 683af69a -->`,
  ])
})

test('--check names each file that would change, and writes nothing', async () => {
  const site = project({ ...COMPONENTS, 'a.md': OPEN, 'b.md': `${OPEN}\nHi\n${CLOSE}`, 'c.md': OPEN })
  const { code, stderr } = await site.cli('render --update --check a.md b.md c.md')
  expect([code, stderr.match(/\w\.md/g), site.read('a.md')]).toEqual([1, ['a.md', 'c.md'], OPEN])
})

test.each([
  ['<!-- <x-gone /> -->\nold\n<!-- /x-gone -->', '<x-gone> is not a component'],
  ['<!-- <x-verison /> -->', '<x-verison> is not a component'],
  ['<!-- <x-say> -->', '<x-say> is never closed'],
  [`<!-- <x-say text="a /> -->\nold\n${CLOSE}`, '<x-say> is never closed'],
  ['<!-- <x-say /> - do not remove -->', 'holds more than <x-say>'],
  [`${say('![a](a.svg)')} ![b](b.svg)`, 'write &#32; before it'],
  [`- ${say('![a](a.svg)')} and b`, 'write &#32; before it'],
  [`${OPEN}\n~~~\n${CLOSE}\n\nmine\n\n${OPEN}\n~~~\n${CLOSE}`, 'left open'],
])('%j fails, and the file stays as it is', async (region, message) => {
  const text = `${OPEN}\n\nmine\n\n${region}`
  const site = project({ ...COMPONENTS, 'a.md': text })
  const { code, stderr } = await site.cli('render --update a.md')
  expect(stderr).toMatch(new RegExp(`error a\\.md:5:.*${message}`))
  expect([code, site.read('a.md')]).toEqual([1, text])
})

test('with a space before it, a region starts a line of images', async () => {
  const { 'a.md': text } = await update({ 'a.md': `&#32;${say('![a](a.svg)')} ![b](b.svg)` })
  expect(new MarkdownIt({ html: true }).render(text).match(/<img/g)).toHaveLength(2)
})

test('text that is not the last output is kept, until it or the digest is deleted', async () => {
  const site = project({ ...COMPONENTS, 'a.md': `mine\n\n${OPEN}` })
  await site.cli('render --update a.md')
  const moved = `${OPEN}\n${site.read('a.md').replace(OPEN, '')}`
  site.write({ 'a.md': moved, 'b.md': withoutDigests(moved), 'c.md': moved.replace(/mine|Hi/g, '') })
  const { stderr } = await site.cli('render --update a.md b.md c.md')
  expect(stderr).toMatch(/^error a\.md:1:6: .*delete 683af69a from the closing comment/)
  expect(['a.md', 'b.md', 'c.md'].map((name) => site.read(name).includes('mine'))).toEqual([
    true,
    false,
    false,
  ])
  expect(site.read('c.md')).toContain('Hi')
})

test('an emitted file stays while a page of any kind names it', async () => {
  const copy = '<!-- <x-copy text="one" /> -->'
  const site = project({ ...COMPONENTS, 'a.mdx': copy, 'b.mdx': copy })
  await site.cli('render --update a.mdx b.mdx --format markdown')
  site.write({ 'a.mdx': site.read('a.mdx').replace('one', 'two') })
  await site.cli('render --update a.mdx --format markdown')
  expect(
    site
      .list('_competent')
      .map((name) => site.read(`_competent/${name}`))
      .sort(),
  ).toEqual(['one', 'two'])
})

test('--watch rests after its own write, and keeps a save in two writes', async () => {
  const count = 'let count = 0\nexport default () => "a".repeat(++count)'
  const site = project({ 'components/x-count.js': count, 'a.md': '<!-- <x-count /> -->\n' })
  site.start('render --update --watch a.md')
  await expect.poll(() => site.read('a.md')).toContain('\na\n')
  await setTimeout(600)
  expect(site.read('a.md')).toContain('\na\n')

  const file = openSync(site.path('a.md'), 'w')
  writeSync(file, '<!-- <x-count /> -->\n\nfirst\n')
  await setTimeout(60)
  writeSync(file, 'second\n')
  closeSync(file)
  await expect.poll(() => site.read('a.md')).toMatch(/\naa\n.*first\nsecond\n/s)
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
      const emptied = withoutDigests(first[at]).replace(
        /(<!-- <x-say text="[^"]*" \/> -->).*?<!-- \/x-say -->/gs,
        '$1',
      )
      if (failed.has(name)) expect(first[at]).toBe(before)
      else expect([emptied, first[at].includes('OLD')], before).toEqual([write(pages[at], () => ''), false])
    }
  },
)

test("no word that an author typed is lost, whatever is done to a region's comments", async () => {
  const block = fc.oneof(fc.constant(undefined), fc.constantFrom(...OUTPUTS).map(say))
  const edit = fc.tuple(
    fc.constantFrom('move', 'copy', 'delete', 'type', 'fence', 'format'),
    fc.nat(),
    fc.nat(),
  )
  const pages = fc.sample(
    fc.tuple(fc.array(block, { minLength: 2, maxLength: 6 }), fc.array(edit, { minLength: 3, maxLength: 3 })),
    {
      seed: Number(SEED),
      numRuns: Number(RUNS),
    },
  )
  let words = 0
  const word = () => `word${(words++).toString(26).replace(/\d/g, (digit) => 'qrstuvwxyz'[digit])}end`
  const edited = async (text, [kind, which, where]) => {
    if (kind === 'format') return prettier.format(text, { parser: 'markdown' })
    const lines = text.split('\n')
    const comments = [...lines.keys()].filter((at) => /^<!-- [</]/.test(lines[at]))
    const from = comments[which % comments.length]
    const added = { type: word(), fence: '~~~' }[kind] ?? lines[from] ?? ''
    if (from !== undefined && /move|delete/.test(kind)) lines.splice(from, 1)
    if (kind !== 'delete') lines.splice(where % (lines.length + 1), 0, added)
    return lines.join('\n')
  }
  const names = pages.map((_, at) => `${at}.md`)
  const site = project(COMPONENTS)
  const runAll = async () =>
    JSON.parse((await site.cli(`render --json --update ${names.join(' ')}`)).stdout).failures
  for (const [at, [blocks]] of pages.entries())
    site.write({ [names[at]]: blocks.map((each) => each ?? word()).join('\n\n') })
  expect(await runAll()).toEqual([])

  for (const round of [0, 1, 2]) {
    const texts = await Promise.all(pages.map(([, edits], at) => edited(site.read(names[at]), edits[round])))
    site.write(Object.fromEntries(names.map((name, at) => [name, texts[at]])))
    const failed = new Set((await runAll()).map(({ file }) => file))
    for (const [at, name] of names.entries()) {
      expect(site.read(name).match(/word\w+end/g), texts[at]).toEqual(texts[at].match(/word\w+end/g))
      if (round === 0 && pages[at][1][0][0] === 'format') expect(failed, texts[at]).not.toContain(name)
    }
  }
}, 600_000)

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
