// The tests that import src, and so need neither a build nor the tarball.
import { defineConfig } from 'vitest/config'
import { ENGINE, project } from './vitest.config.js'

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      project('engine', [...ENGINE, 'scan'], { isolate: true }),
      project('layers', ['package'], { files: 'layout' }),
    ],
  },
})
