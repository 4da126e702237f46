// Starts the servers of served.js, and sends them requests.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { connect } from 'node:net'

const CONNECTIONS = 16

export async function start(...args) {
  const child = fork(new URL('served.js', import.meta.url), args, { execArgv: ['--expose-gc'] })
  const [port] = await once(child, 'message')
  const ask = async (what) => child.send(what) && (await once(child, 'message'))[0]
  return { port, memory: () => ask('memory'), cpu: () => ask('cpu'), stop: () => child.kill() }
}

/** Requests a second. The client reads no more of a response than its length or its end, so that it costs little. */
export async function load({ port }, count, path = '/') {
  let left = count
  const began = performance.now()
  const run = async () => {
    const socket = connect(port, '127.0.0.1').setNoDelay()
    let awaited
    let tail = ''
    const ask = () => {
      awaited = undefined
      if (left-- > 0) socket.write(`GET ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`)
      else socket.destroy()
    }
    socket.on('connect', ask).on('data', (bytes) => {
      if (awaited === undefined) {
        const head = bytes.toString('latin1', 0, bytes.indexOf('\r\n\r\n') + 4)
        awaited = head.length + Number(/content-length: (\d+)/i.exec(head)?.[1])
      }
      awaited -= bytes.length
      tail = (tail + bytes.toString('latin1', Math.max(0, bytes.length - 7))).slice(-7)
      if (awaited === 0 || tail === '\r\n0\r\n\r\n') ask()
    })
    await once(socket, 'close')
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, run))
  return (count * 1000) / (performance.now() - began)
}
