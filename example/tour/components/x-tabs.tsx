import type { ComponentChildren } from 'preact'
import { useId, useState } from 'preact/hooks'

interface Props {
  tabs: { label: string; children: ComponentChildren }[]
}

export default function Tabs({ tabs }: Props) {
  const [chosen, choose] = useState(0)
  const id = useId()
  return (
    <div>
      <div role="tablist">
        {tabs.map(({ label }, index) => (
          <button
            key={label}
            type="button"
            role="tab"
            class="tab"
            aria-selected={index === chosen}
            aria-controls={id}
            onClick={() => choose(index)}
          >
            {label}
          </button>
        ))}
      </div>
      <div id={id} role="tabpanel" class="panel">
        {tabs[chosen].children}
      </div>
    </div>
  )
}

Tabs.collect = { tabs: 'x-tab' }
