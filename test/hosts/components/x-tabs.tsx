import type { ComponentChildren } from 'preact'
import { useState } from 'preact/hooks'

export default function Tabs({ tabs }: { tabs: { label: string; children: ComponentChildren }[] }) {
  const [chosen, choose] = useState(0)
  return (
    <div id="tabs">
      {tabs.map(({ label }, index) => (
        <button key={label} onClick={() => choose(index)}>
          {label}
        </button>
      ))}
      {tabs[chosen].children}
    </div>
  )
}
Tabs.collect = { tabs: 'x-tab' }
