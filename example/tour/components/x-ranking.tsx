import { useState } from 'preact/hooks'

export default function Ranking({ rows }: { rows: { name: string; days: number }[] }) {
  const [order, setOrder] = useState(1)
  return (
    <table>
      <thead>
        <tr>
          <th>Planet</th>
          <td>
            <button type="button" class="tab" onClick={() => setOrder(-order)}>
              Days in a year {order > 0 ? '↑' : '↓'}
            </button>
          </td>
        </tr>
      </thead>
      <tbody>
        {rows
          .toSorted((a, b) => order * (a.days - b.days))
          .map(({ name, days }) => (
            <tr key={name}>
              <th>{name}</th>
              <td>{days}</td>
            </tr>
          ))}
      </tbody>
    </table>
  )
}
