import { useState } from 'preact/hooks'
import { useAwake } from './use-awake.js'

export default function Counter({ start = 0 }) {
  const [count, setCount] = useState(start)
  return (
    <button type="button" class="counter" onClick={() => setCount(count + 1)} {...useAwake()}>
      Count: {count}
    </button>
  )
}
