import { useState } from 'preact/hooks'

export default function Copy() {
  const [label, setLabel] = useState('Copy')

  async function copy({ currentTarget }: { currentTarget: Element }) {
    try {
      await navigator.clipboard.writeText(currentTarget.previousElementSibling?.textContent ?? '')
      setLabel('Copied')
    } catch {
      setLabel('Not copied')
    }
    setTimeout(() => setLabel('Copy'), 2000)
  }

  return (
    <button type="button" aria-live="polite" data-pagefind-ignore onClick={copy}>
      {label}
    </button>
  )
}
