// The table in docs/options.md, from the one in the code.
import { raw } from 'competent/component'
import { OPTIONS } from '../../src/project/options.js'

const COLUMNS = {
  build: '[`build`](command.md)',
  dev: '[`dev`](command.md#competent-dev)',
  render: '[`render`](command.md#competent-render)',
  createSite: '[`createSite`](generators.md#createsite)',
  Vite: '[Vite](generators.md#vite)',
  Eleventy: '[Eleventy](generators.md#eleventy)',
  server: '[Server](server.md)',
}

export default function Options() {
  const rows = [
    ['Option', 'Flag', ...Object.values(COLUMNS)],
    ...Object.entries(OPTIONS)
      .filter(([, { isForCode }]) => !isForCode)
      .map(([name, { flag, entryPoints }]) => [
        `[\`${name}\`](#${name.toLowerCase()})`,
        flag ? `\`--${flag}\`` : '',
        ...Object.keys(COLUMNS).map((entryPoint) => (entryPoints.includes(entryPoint) ? '✓' : '')),
      ]),
  ]
  // The cells are padded as the formatter pads them.
  const widths = rows[0].map((_, at) => Math.max(...rows.map((row) => row[at].length)))
  const lines = rows
    .toSpliced(
      1,
      0,
      widths.map((width) => '-'.repeat(width)),
    )
    .map((row) => `| ${row.map((cell, at) => cell.padEnd(widths[at])).join(' | ')} |`)
  return raw(lines.join('\n'))
}
