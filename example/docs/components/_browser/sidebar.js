// Keeps the current page in view, and closes the phone's menu when the page is left.
{
  const nav = document.currentScript.parentNode
  const centre = () => {
    nav.scrollTop = (nav.querySelector('[aria-current]')?.offsetTop ?? 0) - nav.clientHeight / 2
  }
  centre()
  nav.addEventListener('toggle', centre)
  addEventListener('pagehide', () => nav.togglePopover(false))
}
