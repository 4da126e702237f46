import module from 'node:module'

// From Node 22.8 on, this keeps compiled code between runs. It covers only what is imported after it.
;(module as { enableCompileCache?(): void }).enableCompileCache?.()
const { main } = await import('./command.js')

let writeFailure: NodeJS.ErrnoException | undefined
process.stdout.on('error', (error) => {
  writeFailure ??= error
})

/** Waits until standard output is flushed. Its `error` event comes a turn after the write's callback. */
async function written(): Promise<typeof writeFailure> {
  await new Promise((resolve) => process.stdout.write('', resolve))
  await new Promise(setImmediate)
  return writeFailure
}

const code = await main(process.argv.slice(2), process)

// A component may have left a timer or a socket open, so the process is ended once all is written.
if (code !== undefined) {
  const failure = await written()
  // A reader such as `head` may stop early.
  const lost = failure && failure.code !== 'EPIPE'
  process.stderr.write(lost ? `Cannot write the output: ${failure.message}\n` : '', () =>
    process.exit(lost ? 1 : code),
  )
}
