import { h } from 'preact'
import { useState } from 'preact/hooks'

export default function Counter({ start, step }) {
  const [count, setCount] = useState(Number(start))
  return h('button', { onClick: () => setCount(count + step) }, count)
}
