import { Head } from 'competent/component'
import type { ComponentChildren, VNode } from 'preact'
import script from './_browser/tabs.js?url&no-inline'
import './tabs.css'

interface Props {
  /** The converter gives an id to each tab that has none. */
  tabs: { label: string; id?: string; children?: ComponentChildren }[]
}

/** All panels are in the page, so that search and links reach them. */
export default function Tabs({ tabs }: Props): VNode {
  return (
    <div class="tabs">
      <Head>
        <script src={script} />
      </Head>
      <div role="tablist">
        {tabs.map(({ label, id }, at) => (
          <button
            key={id}
            type="button"
            role="tab"
            aria-controls={id}
            aria-selected={at === 0}
            tabIndex={at === 0 ? 0 : -1}
          >
            {label}
          </button>
        ))}
      </div>
      {tabs.map(({ label, id, children }, at) => (
        <div key={id} role="tabpanel" id={id} aria-label={label} hidden={at > 0}>
          {children}
        </div>
      ))}
    </div>
  )
}
Tabs.collect = { tabs: 'doc-tab' }
