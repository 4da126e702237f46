import { Agent as HttpAgent } from 'node:http'
import { Agent as HttpsAgent } from 'node:https'
import type { Duplex } from 'node:stream'

type Done = (error?: NodeJS.ErrnoException | null) => void

const unlessClosed =
  (done: Done): Done =>
  (error) =>
    done(error?.code === 'EPIPE' || error?.code === 'ECONNRESET' ? null : error)

/**
 * An upstream may refuse an upload and close (RFC 9112, 9.5). Node would destroy the socket at the next write, with
 * the answer unread. So that write is dropped, and reading finds the answer or the end.
 */
function readAfterFailedWrite(socket: Duplex): void {
  const { _write, _writev } = socket
  socket._write = (chunk, encoding, done) => _write.call(socket, chunk, encoding, unlessClosed(done))
  socket._writev = (chunks, done) => _writev?.call(socket, chunks, unlessClosed(done))
}

/** The connections to an upstream. */
export function agentFor({ protocol }: URL): HttpAgent {
  // An idle connection is closed before Node's and Apache's 5 seconds are up.
  const agent = new (protocol === 'https:' ? HttpsAgent : HttpAgent)({ keepAlive: true, timeout: 4000 })
  const connect = agent.createConnection.bind(agent)
  agent.createConnection = (...args) => {
    const socket = connect(...args)
    if (socket) readAfterFailedWrite(socket)
    return socket
  }
  return agent
}
