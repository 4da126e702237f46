import { posix } from 'node:path'
import { escapePattern } from '../scan/keys.js'
import type { Assets } from './compiled.js'

/** The part of an asset's name that every URL of it holds, however that is escaped. It ends with the hash. */
const stemOf = (name: string): string => posix.parse(name).name

/** Tells which assets a text names, so that no others are published. */
export class AssetIndex {
  readonly #assets: Assets
  readonly #byStem = new Map<string, string[]>()
  readonly #stems: RegExp | undefined
  readonly #needs = new Map<string, string[]>()

  /** `linked` are the assets that only our own tags name, so no text is searched for them. */
  constructor(assets: Assets, linked: readonly string[] = []) {
    this.#assets = assets
    const skipped = new Set(linked)
    for (const name of assets.keys())
      if (!skipped.has(name))
        this.#byStem.set(stemOf(name), [...(this.#byStem.get(stemOf(name)) ?? []), name])
    const stems = [...this.#byStem.keys()].sort((a, b) => b.length - a.length)
    this.#stems = stems.length > 0 ? new RegExp(stems.map(escapePattern).join('|'), 'g') : undefined
  }

  namedIn(text: string): string[] {
    return this.#stems
      ? [...new Set(text.match(this.#stems))].flatMap((stem) => this.#byStem.get(stem) ?? [])
      : []
  }

  /** These assets, with all that they name in turn and with their source maps. */
  withNeeds(names: Iterable<string>): Assets {
    const found: Assets = new Map()
    const queue = new Set(names)
    for (const name of queue) {
      const bytes = this.#assets.get(name)
      if (!bytes) continue
      found.set(name, bytes)
      if (!this.#needs.has(name))
        this.#needs.set(
          name,
          /\.(?:css|m?js)$/.test(name) ? this.namedIn(new TextDecoder().decode(bytes)) : [],
        )
      for (const each of [...(this.#needs.get(name) as string[]), `${name}.map`]) queue.add(each)
    }
    return found
  }

  /** The files outside the folder of assets, which only a user's plugin can have put there. */
  outside(folder: string): string[] {
    return [...this.#assets.keys()].filter((name) => folder && !name.startsWith(`${folder}/`))
  }
}
