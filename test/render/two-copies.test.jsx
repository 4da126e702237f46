// Two copies of competent may share one Preact, as in a monorepo. Each has a hook of its own on it.
import { expect, test, vi } from 'vitest'

const Inner = () => <b />
const components = { 'x-inner': Inner, 'x-outer': () => <Inner client:idle /> }

test('each of two copies renders an island in JSX', async () => {
  const first = await import('competent/render')
  vi.resetModules()
  const second = await import('competent/render')
  expect(second.createRenderer).not.toBe(first.createRenderer)
  const render = async ({ createRenderer }) => (await createRenderer(components).render('<x-outer />')).html
  const alone = await render(first)
  expect(alone).toContain('data-island')
  expect([await render(second), await render(first)]).toEqual([alone, alone])
})
