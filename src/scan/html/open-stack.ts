/** A stack of open elements that knows in constant time whether a name is on it, so stray end tags are cheap. */
export class OpenStack<Item> {
  readonly #items: Item[] = []
  readonly #names: string[] = []
  readonly #counts = new Map<string, number>()

  get size(): number {
    return this.#items.length
  }

  get top(): Item | undefined {
    return this.#items.at(-1)
  }

  get bottom(): Item | undefined {
    return this.#items[0]
  }

  /** The name of the element that is `depth` below the top. */
  nameAt = (depth: number): string | undefined => this.#names.at(-1 - depth)

  has(name: string): boolean {
    return Boolean(this.#counts.get(name))
  }

  push(name: string, item: Item): void {
    this.#items.push(item)
    this.#names.push(name)
    this.#counts.set(name, (this.#counts.get(name) ?? 0) + 1)
  }

  pop(): Item | undefined {
    const name = this.#names.pop()
    if (name !== undefined) this.#counts.set(name, (this.#counts.get(name) ?? 1) - 1)
    return this.#items.pop()
  }

  /** Pops the innermost element of this name and all above it, which go to `abandon`. */
  close(name: string, abandon?: (item: Item) => void): Item | undefined {
    if (!this.has(name)) return undefined
    while (this.#names.at(-1) !== name) {
      const item = this.pop() as Item
      abandon?.(item)
    }
    return this.pop()
  }
}
