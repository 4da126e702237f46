import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

export default defineConfig({
  root: fileURLToPath(new URL('../..', import.meta.url)),
  test: {
    include: ['test/windows/*.test.js'],
    globalSetup: ['test/support/pack.js', 'test/windows/wine.js'],
    maxWorkers: '100%',
    testTimeout: 180_000,
    expect: {
      requireAssertions: true,
      poll: { timeout: Number(process.env.PATIENCE ?? 40_000), interval: 50 },
    },
  },
})
