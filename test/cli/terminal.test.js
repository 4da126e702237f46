import { expect, onTestFinished, test, vi } from 'vitest'
import { paint, Terminal } from '../../src/cli/terminal.js'

test('colour needs a terminal, and NO_COLOR turns it off', () => {
  onTestFinished(() => vi.unstubAllEnvs())
  vi.stubEnv('TERM', 'xterm').stubEnv('NO_COLOR', '')
  expect([paint({ isTTY: true }, 'red', 'a'), paint({}, 'red', 'a')]).toEqual(['\x1b[31ma\x1b[39m', 'a'])
  vi.stubEnv('NO_COLOR', '1')
  expect(paint({ isTTY: true }, 'red', 'a')).toBe('a')
})

test('progress shows on a terminal once a build is long', () => {
  onTestFinished(() => vi.restoreAllMocks())
  const now = vi.spyOn(performance, 'now').mockReturnValue(0)
  const stderr = { write: vi.fn() }
  const terminal = new Terminal({}, { stderr })
  for (const [time, tty] of [
    [100, true],
    [900, false],
    [900, true],
    [901, true],
  ]) {
    now.mockReturnValue(time)
    stderr.isTTY = tty
    terminal.progress(time, 2000)
  }
  expect(stderr.write.mock.calls).toEqual([['\r900 of 2,000 files']])
})
