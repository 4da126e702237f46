import type { ComponentChildren } from 'preact'
import { useEffect, useId, useRef, useState } from 'preact/hooks'

interface Props {
  tabs: { label: string; children: ComponentChildren }[]
}

/** In a custom element, a panel shows the page's nodes through a slot. */
const shows = (panel: Element, node: Node | null) =>
  [panel, ...(panel.querySelector('slot')?.assignedNodes() ?? [])].some((each) => each.contains(node))

export default function Tabs({ tabs }: Props) {
  const [wanted, choose] = useState(0)
  const chosen = Math.min(wanted, tabs.length - 1)
  const id = useId()
  const panels = useRef<HTMLDivElement>(null)

  useEffect(() => {
    const reveal = () => {
      const target = document.querySelector(':target')
      const index = [...(panels.current?.children ?? [])].findIndex((panel) => shows(panel, target))
      if (index >= 0) choose(index)
    }
    reveal()
    addEventListener('hashchange', reveal)
    return () => removeEventListener('hashchange', reveal)
  }, [])

  function onKeyDown({ key, altKey, metaKey, currentTarget }: KeyboardEvent) {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key]
    if (!step || altKey || metaKey) return
    const index = (chosen + step + tabs.length) % tabs.length
    choose(index)
    const list = currentTarget as HTMLElement
    list.querySelectorAll('button')[index].focus()
  }

  return (
    <div>
      <div role="tablist" onKeyDown={onKeyDown}>
        {tabs.map(({ label }, index) => (
          <button
            key={label}
            type="button"
            role="tab"
            class="tab"
            aria-selected={index === chosen}
            aria-controls={`${id}-${index}`}
            tabIndex={index === chosen ? 0 : -1}
            onClick={() => choose(index)}
          >
            {label}
          </button>
        ))}
      </div>
      <div ref={panels}>
        {tabs.map(({ label, children }, index) => (
          <div key={label} id={`${id}-${index}`} role="tabpanel" class="panel" hidden={index !== chosen}>
            {children}
          </div>
        ))}
      </div>
    </div>
  )
}

Tabs.collect = { tabs: 'x-tab' }
