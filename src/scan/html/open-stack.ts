/** How many elements of one name are open. */
interface Tally {
  name: string
  count: number
}

/** A stack of open elements that knows in constant time whether a name is on it, so stray end tags are cheap. */
export class OpenStack<Item> {
  readonly #items: Item[] = []
  readonly #tallies: Tally[] = []
  readonly #byName = new Map<string, Tally>()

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
  nameAt = (depth: number): string | undefined => this.#tallies.at(-1 - depth)?.name

  has(name: string): boolean {
    return Boolean(this.#byName.get(name)?.count)
  }

  push(name: string, item: Item): void {
    const known = this.#byName.get(name)
    const tally = known ?? { name, count: 0 }
    if (!known) this.#byName.set(name, tally)
    tally.count++
    this.#items.push(item)
    this.#tallies.push(tally)
  }

  pop(): Item | undefined {
    const tally = this.#tallies.pop()
    if (tally) tally.count--
    return this.#items.pop()
  }

  /** Pops the innermost element of this name and all above it, which go to `abandon`. */
  close(name: string, abandon?: (item: Item) => void): Item | undefined {
    while (this.nameAt(0) !== name) {
      if (!this.has(name)) return undefined
      const item = this.pop() as Item
      abandon?.(item)
    }
    return this.pop()
  }
}
