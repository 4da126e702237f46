import windows from '../windows/vitest.config.js'

export default {
  ...windows,
  test: {
    ...windows.test,
    include: ['test/{windows,release}/*.test.js'],
    globalSetup: ['test/support/pack.js', 'test/release/install.js'],
  },
}
