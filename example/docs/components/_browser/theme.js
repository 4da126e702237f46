// Runs before the first paint, so that a chosen theme does not flash.
{
  const { style } = document.documentElement
  // Storage may be blocked. A choice then holds for one page.
  const restore = () => {
    try {
      style.colorScheme = localStorage.theme ?? ''
    } catch {}
  }
  restore()
  for (const type of ['pageshow', 'storage']) addEventListener(type, restore)
  addEventListener('click', ({ target }) => {
    if (!target.closest('.bar .theme')) return
    const now = style.colorScheme || (matchMedia('(prefers-color-scheme: dark)').matches && 'dark')
    style.colorScheme = now === 'dark' ? 'light' : 'dark'
    try {
      localStorage.theme = style.colorScheme
    } catch {}
  })
}
