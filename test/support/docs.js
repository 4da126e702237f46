// The code that the docs show.
import { readFileSync } from 'node:fs'

/** A block's file is named at the end of the sentence before it, or in a comment on its first line. */
export function readDoc(path, heading) {
  const whole = readFileSync(path, 'utf8')
  const text = heading ? whole.split(/^## /m).find((section) => section.startsWith(heading)) : whole
  const blocks = Array.from(
    text.matchAll(/(?:`([^`\n]+)`:\n\n)?^```(\w+)\n(.*?)^```/gms),
    ([, named, language, code]) => ({
      language,
      code,
      file: named ?? /^(?:\/\/|<!--) ([\w/.-]+)/.exec(code)?.[1],
    }),
  )
  const scripts = blocks.filter(({ language }) => language === 'sh')
  const files = blocks.filter((block) => !scripts.includes(block))
  const unnamed = files.find(({ file }) => !file)
  if (unnamed) throw new Error(`${path} shows code with no file name:\n${unnamed.code}`)
  return {
    files: Object.fromEntries(files.map(({ file, code }) => [file, code])),
    commands: scripts.flatMap(({ code }) => code.replace(/ *#.*/g, '').trim().split('\n')),
  }
}

const COUNTER = 'components/x-counter.tsx'

/** A guide's files, with the counter that all of them go on from. */
export function readGuide(name, heading, checkout = '.') {
  const { files, commands } = readDoc(`${checkout}/docs/guides/${name}.md`, heading)
  return {
    commands,
    files: { [COUNTER]: readDoc(`${checkout}/docs/guides/first-island.md`).files[COUNTER], ...files },
  }
}
