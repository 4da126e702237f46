import windows from '../windows/vitest.config.js'

export default {
  ...windows,
  test: {
    ...windows.test,
    include: ['test/{windows,release}/*.test.js'],
    // What the last release does not have cannot be compared with it.
    exclude: ['test/windows/documentation.test.js'],
    globalSetup: ['test/support/pack.js', 'test/release/install.js'],
  },
}
