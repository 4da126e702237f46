import { useEffect, useState } from 'preact/hooks'

/** An attribute that appears once the component runs in a browser, for the page's badges. */
export function useAwake() {
  const [awake, setAwake] = useState(false)
  useEffect(() => setAwake(true), [])
  return awake ? { 'data-awake': '' } : {}
}
