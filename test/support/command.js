// Runs the command in this process, which spares each run the start of Node and of Vite.

import { Console } from 'node:console'
import { PassThrough, Readable } from 'node:stream'
import { buffer, text } from 'node:stream/consumers'

let turn = Promise.resolve()

async function runNow(args, { cwd, input = '' }) {
  const { main } = await import('../../dist/chunks/command.js')
  const io = {
    stdin: Readable.from([Buffer.from(input)]),
    stdout: new PassThrough(),
    stderr: new PassThrough(),
  }
  const output = Promise.all([buffer(io.stdout), text(io.stderr)])
  const before = { cwd: process.cwd(), console, prepareStackTrace: Error.prepareStackTrace }
  process.chdir(cwd)
  globalThis.console = new Console(io.stdout, io.stderr)
  // Vitest's own would hide Node's source maps.
  Error.prepareStackTrace = undefined
  const code = await main(args, io).finally(() => {
    process.chdir(before.cwd)
    globalThis.console = before.console
    Error.prepareStackTrace = before.prepareStackTrace
    for (const stream of [io.stdout, io.stderr]) stream.end()
  })
  const [bytes, stderr] = await output
  return { code, bytes, stdout: bytes.toString(), stderr }
}

/** Runs take turns, since a process has one working folder. */
export function runInProcess(args, options) {
  const result = turn.then(() => runNow(args, options))
  turn = result.catch(() => {})
  return result
}
