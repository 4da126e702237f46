import { readFile } from 'node:fs/promises'
import { tokenizer, tokTypes } from 'acorn'

/** Shows a file of the folder `snippets`. The highlighter stays on the server. */
export default async function Code({ file }: { file: string }) {
  const source = await readFile(new URL(`../snippets/${file}`, import.meta.url), 'utf8')
  const tokens = [...tokenizer(source, { ecmaVersion: 'latest' })]
  return (
    <pre>
      {tokens.map(({ type, start, end }, index) => {
        const text = source.slice(tokens[index - 1]?.end, end)
        const kind = type.keyword ? 'keyword' : type === tokTypes.string && 'string'
        return kind ? (
          <span key={start} class={kind}>
            {text}
          </span>
        ) : (
          text
        )
      })}
    </pre>
  )
}
