import type { VNode } from 'preact'
import script from './_browser/search.js?url&no-inline'
import worker from './_browser/search-worker.js?worker&url'
import './search.css'

export const Search = ({ root }: { root: string }): VNode => (
  <search class="search" data-worker={worker} data-root={root}>
    <input type="search" placeholder="Search" aria-label="Search" aria-keyshortcuts="/ Control+K Meta+K" />
    <kbd aria-hidden>/</kbd>
    <div class="results" hidden>
      <p role="status" />
      <div />
    </div>
    <script src={script} defer />
  </search>
)
