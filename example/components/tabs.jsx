import { useId, useState } from 'preact/hooks'
import { useAwake } from './use-awake.js'

/** `first` and `second` are named slots. */
export default function Tabs({ labels, first, second }) {
  const [chosen, choose] = useState(0)
  const id = useId()
  return (
    <div {...useAwake()}>
      <div role="tablist">
        {labels.map((label, index) => (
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
        {chosen === 0 ? first : second}
      </div>
    </div>
  )
}
