import { useState } from 'preact/hooks'

export default function Counter({ startAt = 0 }) {
  const [count, setCount] = useState(startAt)
  return (
    <>
      <h3>Counter</h3>
      <button id="counter" onClick={() => setCount(count + 1)}>
        {count}
      </button>
    </>
  )
}
