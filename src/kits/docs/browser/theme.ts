/** Runs before the first paint, so that a chosen theme does not flash. */
import { all, stored } from './shared.js'

const { style, dataset } = document.documentElement
const system = matchMedia('(prefers-color-scheme: dark)')

/** A `picture` asks the system for the theme, so its sources are told ours. */
function show(): void {
  dataset.theme = style.colorScheme || (system.matches ? 'dark' : 'light')
  for (const source of all<HTMLSourceElement>('source[media*=prefers-color-scheme], source[data-media]')) {
    source.dataset.media ??= source.media
    source.media = source.dataset.media.replace(/prefers-color-scheme:\s*(\w+)/, (_, theme) =>
      theme === dataset.theme ? 'min-width:0' : 'max-width:0',
    )
  }
}

function choose(theme?: string): void {
  style.colorScheme = stored(() => localStorage, 'theme', theme) ?? ''
  show()
}

choose()
for (const type of ['DOMContentLoaded', 'pageshow', 'storage']) addEventListener(type, () => choose())
system.addEventListener('change', show)
addEventListener('click', ({ target }) => {
  if ((target as Element).closest('.bar .theme')) choose(dataset.theme === 'dark' ? 'light' : 'dark')
})
