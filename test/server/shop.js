// One project for all servers.
import { page } from '../support/project.js'

export const SECRET = 'sk_live_4f9a'

export const FILES = {
  'components/_keys.server.ts': `export const KEY = '${SECRET}'`,
  'components/x-account.tsx': `import { KEY } from './_keys.server'
    export default () => <p id="account">{KEY.length}</p>`,
  'components/x-stock.tsx': `import { useMeta } from 'competent/component'
    import Counter from './islands/x-counter'
    export default async function Stock() {
      const { data } = useMeta()
      await new Promise((resolve) => setTimeout(resolve, 5))
      return <section id="stock"><Counter start={data?.stock ?? 5} client:load /></section>
    }`,
  'components/islands/x-counter.tsx': `import { useState } from 'preact/hooks'
    import styles from './counter.module.css'
    export default function Counter({ start = 0 }) {
      const [count, setCount] = useState(start)
      return <button class={count % 2 ? styles.odd : styles.even} onClick={() => setCount(count + 1)}>n={count}</button>
    }`,
  'components/islands/counter.module.css':
    '.odd { top: 1px; position: relative } .even { top: 2px; position: relative }',
  'components/islands/x-width.tsx': `const { innerWidth } = window
    export default () => <i id="width">{innerWidth}</i>`,
  'components/islands/x-price.tsx': `import { Component } from 'preact'
    import { KEY } from '../_keys.server'
    const TOKEN = '${SECRET}'
    export default class Price extends Component {
      serverRender() { return <b id="price">{KEY === TOKEN ? 'server' : ''}</b> }
      render() { return <b id="price">browser</b> }
    }`,
}

export const PAGE = page('<x-account /><x-stock /><x-width client:only /><x-price client:load />')
