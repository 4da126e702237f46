import { useMeta } from 'competent/component'

export default function Greeting() {
  return <h1>Hello, {String(useMeta().data.name)}</h1>
}
