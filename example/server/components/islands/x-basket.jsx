import { useState } from 'preact/hooks'

export default function Basket({ name, stock = 0 }) {
  const [left, setLeft] = useState(stock)
  return (
    <button type="button" disabled={left === 0} onClick={() => setLeft(left - 1)}>
      Take a {name}: {left} left
    </button>
  )
}
