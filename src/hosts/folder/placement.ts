/** All that differs between a build into another folder and one in place. */
import { chmodSync, readFileSync, statSync } from 'node:fs'
import { hash } from '../../node/hash.js'
import { linksAssets } from '../../project/urls.js'
import type { FolderSettings } from './settings.js'

export interface Placement {
  /** Whether each page is written, or only those that rendering changes. */
  writesEveryPage: boolean
  /** Whether no file is moved into place before all pages are rendered. */
  holdsFiles: boolean
  mayRelease(held: { files: number; failures: number }): boolean
  /** Whether a file is skipped if the record shows it to be up to date. */
  maySkip(name: string, isFresh: (name: string) => boolean): boolean
  /** The skipped pages that cannot be rendered again, since rendering in place has replaced their source. */
  frozen(skipped: ReadonlySet<string>): ReadonlySet<string>
  /** A page with its `source` for the record, or `undefined` if `known` shows that it is up to date. */
  read(path: string, known: string | undefined): { bytes: Buffer; source: string } | undefined
  /** Whether a page that was read is the output of an earlier build. */
  isRendered(html: string): boolean
  keepMode(staged: string, original: string): void
}

const elsewhere = ({ incremental }: FolderSettings, fingerprint: string): Placement => ({
  writesEveryPage: true,
  holdsFiles: false,
  // Release no held file if a page failed: the guard has not seen that page, whose output might replace a source.
  mayRelease: ({ failures }) => failures === 0,
  maySkip: (name, isFresh) => incremental && isFresh(name),
  frozen: () => new Set(),
  read(path, known) {
    const bytes = readFileSync(path)
    const source = incremental ? fingerprint + hash(bytes) : ''
    return source === known ? undefined : { bytes, source }
  },
  isRendered: () => false,
  keepMode() {},
})

const inPlace = ({ assets }: FolderSettings, source: string): Placement => ({
  writesEveryPage: false,
  holdsFiles: true,
  mayRelease: ({ files }) => files > 0,
  maySkip: () => true,
  frozen: (skipped) => skipped,
  read: (path, known) => (known ? undefined : { bytes: readFileSync(path), source }),
  isRendered: (html) => linksAssets(html, assets),
  keepMode: (staged, original) => chmodSync(staged, statSync(original).mode),
})

export const placementOf = (settings: FolderSettings, fingerprint: string): Placement =>
  (settings.inPlace ? inPlace : elsewhere)(settings, fingerprint)
