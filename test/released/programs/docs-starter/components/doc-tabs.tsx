import type { ComponentChildren } from 'preact'
import { useEffect, useId, useRef, useState } from 'preact/hooks'
import './tabs.css'

interface Props {
  tabs: { label: string; id?: string; children?: ComponentChildren }[]
}

/** What each set of tabs does when the visitor has chosen a label in any. */
const followers = new Set<(label: string | null) => void>()

/** Reads the last label, or stores one. Storage may be blocked. */
function remembered(label?: string): string | null {
  try {
    if (label) localStorage.setItem('tab', label)
    return localStorage.getItem('tab')
  } catch {
    return null
  }
}

/** All panels are in the page, so that search and links reach them. */
export default function Tabs({ tabs }: Props) {
  const [chosen, setChosen] = useState(0)
  const root = useRef<HTMLDivElement>(null)
  const id = useId()
  const panelId = (index: number) => tabs[index].id ?? `${id}-${index}`

  useEffect(() => {
    const follow = (label: string | null) => {
      const index = tabs.findIndex((tab) => tab.label === label)
      if (index >= 0) setChosen(index)
    }
    const reveal = () => {
      const target = document.getElementById(decodeURIComponent(location.hash.slice(1)))
      const index = [...(root.current?.children ?? [])].findIndex((child) => child.contains(target)) - 1
      if (!tabs[index]) return
      setChosen(index)
      requestAnimationFrame(() => target?.scrollIntoView())
    }
    follow(remembered())
    reveal()
    followers.add(follow)
    addEventListener('hashchange', reveal)
    return () => {
      followers.delete(follow)
      removeEventListener('hashchange', reveal)
    }
  }, [tabs])

  function choose(index: number) {
    remembered(tabs[index].label)
    for (const follow of followers) follow(tabs[index].label)
    setChosen(index)
    document.getElementById(`${id}-tab${index}`)?.focus()
  }

  function onKeyDown(event: KeyboardEvent) {
    const next = { ArrowRight: chosen + 1, ArrowLeft: chosen - 1, Home: 0, End: -1 }[event.key]
    if (next === undefined) return
    event.preventDefault()
    choose((next + tabs.length) % tabs.length)
  }

  return (
    <div class="tabs" ref={root}>
      <div role="tablist" data-pagefind-ignore onKeyDown={onKeyDown}>
        {tabs.map(({ label }, index) => (
          <button
            key={label}
            type="button"
            role="tab"
            id={`${id}-tab${index}`}
            aria-controls={panelId(index)}
            aria-selected={index === chosen}
            tabIndex={index === chosen ? 0 : -1}
            onClick={() => choose(index)}
          >
            {label}
          </button>
        ))}
      </div>
      {tabs.map(({ label, children }, index) => (
        <div
          key={label}
          role="tabpanel"
          id={panelId(index)}
          aria-labelledby={`${id}-tab${index}`}
          hidden={index !== chosen}
        >
          {children}
        </div>
      ))}
      {/* Search leads to the last id before a match, which after the tabs must not be a panel's. */}
      <span id={`${id}-end`} />
    </div>
  )
}
Tabs.collect = { tabs: 'doc-tab' }
Tabs.defaultTrigger = 'client:load'
