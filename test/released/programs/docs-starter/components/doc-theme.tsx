/** Runs before the first paint, so that a chosen theme does not flash. */
export const RESTORE_THEME = 'try{document.documentElement.style.colorScheme=localStorage.theme||""}catch{}'

function toggle() {
  const { style } = document.documentElement
  const isDark = style.colorScheme
    ? style.colorScheme === 'dark'
    : matchMedia('(prefers-color-scheme: dark)').matches
  style.colorScheme = isDark ? 'light' : 'dark'
  try {
    localStorage.theme = style.colorScheme
  } catch {
    // Storage may be blocked. The choice then holds for this page.
  }
}

export default function Theme() {
  return (
    <button type="button" class="theme" aria-label="Switch between light and dark" onClick={toggle}>
      ◐
    </button>
  )
}
