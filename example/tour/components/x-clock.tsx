import { useEffect, useState } from 'preact/hooks'

export default function Clock() {
  const [now, setNow] = useState(new Date())
  useEffect(() => {
    const timer = setInterval(() => setNow(new Date()), 1000)
    return () => clearInterval(timer)
  }, [])
  return <time class="clock">{now.toLocaleTimeString()}</time>
}
