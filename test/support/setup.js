// A worker runs many files, and what one test leaves behind must not reach the next.
import { afterAll, beforeEach, vi } from 'vitest'

afterAll(() => void vi.restoreAllMocks())
// A host's Vite sets this for the whole process.
beforeEach(() => void delete process.env.NODE_ENV)
