// A worker runs many files, and a spy of one must not see the next.
import { afterAll, vi } from 'vitest'

afterAll(() => void vi.restoreAllMocks())
