import { useState } from 'preact/hooks'
import './chart.css'

export default function Chart({ rows }: { rows: { name: string; size: number }[] }) {
  const [isSum, showSum] = useState(false)
  return (
    <figure id="chart" onClick={() => showSum(true)}>
      {isSum ? rows.reduce((sum, { size }) => sum + size, 0) : rows.map(({ name }) => name).join()}
    </figure>
  )
}
