import { readFile } from 'node:fs/promises'
import { useMeta } from 'competent/component'
import Clock from './clock.jsx'
import Counter from './counter.jsx'
import Tabs from './tabs.jsx'

const Greeting = ({ name }) => `Hello, ${name}. This text is all that the component returned.`

const Demo = ({ title, code, note, children }) => (
  <section class="demo">
    <div class="title">
      <h3>{title}</h3>
    </div>
    <code>{code}</code>
    <div class="stage">{children}</div>
    {note && <small>{note}</small>}
  </section>
)

async function Planets({ src }) {
  const { data, signal } = useMeta()
  const planets = JSON.parse(await readFile(new URL(src, data.folder), { encoding: 'utf8', signal }))
  return (
    <table>
      <tbody>
        {planets.map(({ name, days }) => (
          <tr key={name}>
            <th>{name}</th>
            <td>a year of {days} days</td>
          </tr>
        ))}
      </tbody>
    </table>
  )
}

export const components = {
  'x-clock': Clock,
  'x-counter': Counter,
  'x-demo': Demo,
  'x-greeting': Greeting,
  'x-planets': Planets,
  'x-tabs': Tabs,
}
