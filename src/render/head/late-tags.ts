import { Tokenizer } from '../../scan/html/tokenizer.js'
import { NO_KEYS } from '../../scan/keys.js'

/** Holds tags that would have no effect where they are needed, as in a `template` or an `svg`, until the page has left that. */
export class LateTags {
  #tags = ''
  #tokenizer: Tokenizer | undefined
  /** How much text the tokenizer has had, and where in it the last of those elements has ended. */
  #length = 0
  #end = -1

  /** `depth` is the number of such elements that are open. */
  hold(tags: string, depth: number): void {
    this.#tags += tags
    if (this.#tokenizer) return
    const tokenizer = new Tokenizer(NO_KEYS, 'all', ({ end }) => {
      if (tokenizer.inertDepth === 0 && this.#end < 0) this.#end = end
    })
    tokenizer.inertDepth = depth
    ;[this.#tokenizer, this.#length, this.#end] = [tokenizer, 0, -1]
  }

  /** Returns the page's next text, with the tags in it if it has a place for them. */
  placeIn(text: string): string {
    if (!this.#tokenizer) return text
    const start = this.#length
    this.#length += text.length
    this.#tokenizer.write(text)
    return this.#end < 0
      ? text
      : text.slice(0, this.#end - start) + this.take() + text.slice(this.#end - start)
  }

  take(): string {
    const tags = this.#tags
    ;[this.#tags, this.#tokenizer] = ['', undefined]
    return tags
  }
}
