import { useEffect, useState } from 'preact/hooks'
import { useAwake } from './use-awake.js'

export default function Clock() {
  const [now, setNow] = useState(new Date())
  useEffect(() => {
    const timer = setInterval(() => setNow(new Date()), 1000)
    return () => clearInterval(timer)
  }, [])
  return (
    <time class="clock" {...useAwake()}>
      {now.toLocaleTimeString()}
    </time>
  )
}
