import { readFileSync } from 'node:fs'
import { basename, extname } from 'node:path'
import { useMeta } from 'competent/component'
import { h, type VNode } from 'preact'
import { hasLine } from './_lines.js'
import type { CodeProps } from './doc-code.js'

interface Props extends CodeProps {
  /** A file, from the page's folder. */
  src: string
  /** The lines to show, such as `3-10` or `3-`. */
  lines?: string
}

/** Shows a file as code. The page is rendered again when the file changes. */
export default function Include({ src, lines = '1-', ...props }: Props): VNode {
  const all = readFileSync(useMeta().dependOn(src), 'utf8')
    .replace(/^\uFEFF|\r?\n$/g, '')
    .split(/\r?\n/)
  if (!/^\d+(?:-\d*)?(?:,\d+(?:-\d*)?)*$/.test(lines)) throw new Error('lines must be like "3-10" or "1,3-".')
  const shown = all.filter((_, at) => hasLine(lines, at + 1))
  if (shown.length === 0 || lines.split(/[,-]/).some((line) => Number(line) > all.length))
    throw new Error(`${src} has ${all.length} lines, so it has no lines ${lines}.`)
  return h('doc-code', { lang: extname(src).slice(1), title: basename(src), ...props }, shown.join('\n'))
}
