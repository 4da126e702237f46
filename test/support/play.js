/**
 * Runs in the browser. `parts` has two versions of each outermost island's markup. Returns what went wrong.
 * An `x-shifting` shows the slots one, two, both and one, by its count.
 */
export async function play({ parts, steps }) {
  const main = document.querySelector('main')
  const SHOWN = ['one', 'two', 'two one', 'one']
  const all = (selector, root = main) => [...root.querySelectorAll(selector)]
  const buttons = (root) => all('[data-name]', root)
  const running = () => {
    const counts = {}
    for (const [way, name] of log.map((line) => line.split(' ')))
      counts[name] = (counts[name] ?? 0) + (way === 'up' ? 1 : -1)
    return counts
  }
  const until = async (what, test) => {
    const end = performance.now() + 5000
    while (!test()) {
      if (performance.now() > end) throw Error(`${what}\n${JSON.stringify(running())}\n${main.innerHTML}`)
      await new Promise((resolve) => setTimeout(resolve))
    }
  }
  const buttonOf = (name) => buttons().find(({ dataset }) => dataset.name === name)
  const isQuiet = () =>
    buttons().every(({ dataset }) => running()[dataset.name] === 1) &&
    Object.entries(running()).every(([name, count]) => count === (buttonOf(name) ? 1 : 0))
  const pause = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, 5)))
  const wake = async (root = main) => {
    await pause()
    for (const button of buttons(root)) button.dispatchEvent(new Event('pointerover'))
    await pause()
  }

  async function click(name) {
    const count = Number(buttonOf(name).textContent) + 1
    buttonOf(name).click()
    await until(`${name} does not count to ${count}`, () => buttonOf(name)?.textContent === `${count}`)
    await pause()
    await until('not each island runs once', isQuiet)
    const slots = all(`[data-of="${name}"]`)
    const shown = slots
      .map((slot) => slot.slot + (slot.firstChild.data === 'note' ? '' : ' without its comment'))
      .join(' ')
    if (buttonOf(name).textContent !== `${count}` || shown !== SHOWN[count % 4])
      throw Error(`${name} at ${count} shows ${shown}\n${main.innerHTML}`)
  }

  main.innerHTML = parts.map(([html]) => `<article>${html}</article>`).join('')
  const boxes = all('article')
  const act = {
    wake: (box) => wake(box),
    click: (box, _, number) => box.isConnected && buttons(box)[number % buttons(box).length].click(),
    move: (box) => box.isConnected && main.prepend(box),
    remove: (box) => box.remove(),
    'put back': (box) => main.append(box),
    restore: (box) => Object.assign(box, { innerHTML: `${box.innerHTML}` }),
    clone: (box) => box.replaceChildren(...box.cloneNode(true).childNodes),
    morph: (box, index, number) =>
      Idiomorph.morph(box, parts[index][number % 2], { morphStyle: 'innerHTML' }),
  }
  let step
  try {
    for (step of steps) {
      const [name, number] = step
      const index = number % boxes.length
      const texts = () =>
        `${buttons()
          .map(({ dataset, textContent }) => dataset.name + textContent)
          .sort()}`
      const before = boxes[index].isConnected && isQuiet() && texts()
      await act[name](boxes[index], index, number)
      await wake()
      await until('not each island runs once', isQuiet)
      if (before && /move$|put back/.test(name) && name !== 'remove' && texts() !== before)
        throw Error('state is lost')
      // The innermost first, since a click may hide it.
      for (const each of buttons()
        .map(({ dataset }) => dataset.name)
        .sort()
        .reverse())
        if (buttonOf(each)) await click(each)
    }
    main.innerHTML = ''
    await until('one has not cleaned up', isQuiet)
    return 'fine'
  } catch (error) {
    return `After ${step}: ${error.message}`
  } finally {
    main.innerHTML = ''
    await pause()
    await pause()
    log.length = 0
  }
}
