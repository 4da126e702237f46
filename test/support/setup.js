// A worker runs many files, and what one test leaves behind must not reach the next.
import { h } from 'preact'
import { afterAll, beforeEach, vi } from 'vitest'

const hasCompat = () => '$$typeof' in h('a')
const hadCompat = hasCompat()

afterAll(() => {
  vi.restoreAllMocks()
  if (process.env.PLAIN_PREACT && hasCompat() && !hadCompat)
    throw new Error('This file loads preact/compat. Add it to ALONE in test/vitest.config.js.')
})
// A host's Vite sets this for the whole process.
beforeEach(() => void delete process.env.NODE_ENV)
