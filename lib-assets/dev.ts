/** What `competent dev` adds to each page: it reloads after a build, and shows what failed. */

const STYLE = `position: fixed; inset: 0; z-index: 2147483647; margin: 0; padding: 2rem; overflow: auto;
  background: #1d1414f5; color: #ffd9d4; font: 14px/1.5 ui-monospace, monospace; white-space: pre-wrap`

const shownBuild = new URL(import.meta.url).search.slice(1)
const overlay = document.createElement('pre')
overlay.id = 'competent-errors'
overlay.role = 'alert'
overlay.style.cssText = STYLE
addEventListener('keydown', ({ key }) => key === 'Escape' && overlay.remove())

new EventSource('/__competent/events').onmessage = ({ data }) => {
  const { build, failures }: { build: string; failures: string[] } = JSON.parse(data)
  if (build !== shownBuild) location.reload()
  else if (failures.length > 0) {
    overlay.textContent = [...failures, 'Mend this and save, or press Escape.'].join('\n\n')
    document.documentElement.append(overlay)
  }
}
