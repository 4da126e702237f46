// Pages that are hard on a server's memory or time, for a test and for the growth benchmark.
export const COMPONENTS = {
  'x-a.jsx': 'export default ({ children }) => <b>{children}</b>',
  'x-w.jsx':
    'export default async ({ children }) => { await new Promise(setImmediate); return <i>{children}</i> }',
  'x-bad.jsx': "export default () => { throw new Error('no') }",
  'x-toc.jsx': `import { useMeta } from 'competent/component'
    const Toc = () => useMeta().page.headings.length
    Toc.afterPage = true
    export default Toc`,
  'islands/x-i.jsx': 'export default ({ children }) => <u>{children}</u>',
}

const inLayout = (tag) => (count) => `<!doctype html><x-a>${tag.repeat(count)}</x-a>`

/** Each has a count that is within a server's default limits, and near them if they bound it, and gives a page for a count. */
export const SHAPES = {
  tags: [300_000, (count) => '<x-a>text</x-a>'.repeat(count)],
  'async tags': [60_000, (count) => '<x-w/>'.repeat(count)],
  'async tags in a layout': [49_000, inLayout('<x-w>a</x-w>')],
  'islands in a layout': [49_000, inLayout('<x-i client:load>a</x-i>')],
  'tags after one with afterPage': [49_000, (count) => `<x-toc/>${'<x-a><h2>a</h2></x-a>'.repeat(count)}`],
  'tags with afterPage': [49_000, (count) => '<x-toc/>'.repeat(count)],
  'failing tags': [49_000, (count) => '<x-bad/>'.repeat(count)],
  'bare paragraphs and a slot in a layout': [
    1_390_000,
    (count) => inLayout('<p>')(count).replace('<p', '<p slot=a'),
  ],
  'paragraphs and slots in a layout': [
    400_000,
    (count) => inLayout('<p><b></b>')(count).replace('<p', '<p slot=a'),
  ],
}
