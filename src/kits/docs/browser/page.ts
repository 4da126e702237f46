/** The sidebar, the current section in the contents, and the buttons that copy code. */
import { all } from './shared.js'

const [nav] = all('.pages')
const centre = (): void => {
  nav.scrollTop = (nav.querySelector<HTMLElement>('[aria-current]')?.offsetTop ?? 0) - nav.clientHeight / 2
}
centre()
nav.addEventListener('toggle', centre)
addEventListener('pagehide', () => nav.togglePopover(false))

function markSection(): void {
  const links = all('.contents a')
  const isPassed = (link: Element): boolean => {
    const box = document.getElementById(`${link.getAttribute('href')}`.slice(1))?.getClientRects()[0]
    return Boolean(box && box.top < innerHeight / 3)
  }
  const current = links.findLast(isPassed)?.getAttribute('href')
  for (const link of links) link.ariaCurrent = link.getAttribute('href') === current ? 'location' : null
}
markSection()
addEventListener('scroll', markSection)

addEventListener('click', async ({ target }) => {
  const button = target as Element
  if (!button.matches('.code > div > button')) return
  try {
    await navigator.clipboard.writeText(
      `${button.parentElement?.nextElementSibling?.textContent}`.slice(0, -1),
    )
    button.textContent = 'Copied'
  } catch {
    button.textContent = 'Not copied'
  }
  setTimeout(() => button.replaceChildren('Copy'), 2000)
})
