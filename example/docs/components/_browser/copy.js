addEventListener('click', async ({ target: button }) => {
  if (!button.matches('.code > div > button')) return
  try {
    await navigator.clipboard.writeText(button.parentNode.nextElementSibling.textContent.slice(0, -1))
    button.textContent = 'Copied'
  } catch {
    button.textContent = 'Not copied'
  }
  setTimeout(() => button.replaceChildren('Copy'), 2000)
})
