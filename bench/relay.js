// A slow network on loopback. The browser's own throttling overcharges many small files.
import { once } from 'node:events'
import { connect, createServer } from 'node:net'

const ROUND_TRIP = 150
const BYTES_PER_MILLISECOND = 1600 / 8
const PACKET = 1460

/** Relays to a port on loopback. All connections share one link, and each pays a round trip to open. */
export async function relayTo(port) {
  /** When each direction of the link is free again. */
  const free = { up: 0, down: 0 }
  function carry(from, to, direction, opensAt) {
    let last = Promise.resolve()
    const after = (bytes, act) => {
      free[direction] = Math.max(free[direction], performance.now()) + bytes / BYTES_PER_MILLISECOND
      const due = Math.max(free[direction], opensAt) + ROUND_TRIP / 2
      last = last.then(() => new Promise((resolve) => setTimeout(resolve, due - performance.now()))).then(act)
    }
    from.on('data', (data) => {
      for (let at = 0; at < data.length; at += PACKET) {
        const packet = data.subarray(at, at + PACKET)
        after(packet.length, () => to.write(packet))
      }
    })
    from.on('close', () => after(0, () => to.destroy())).on('error', () => {})
  }
  const server = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ port, host: '127.0.0.1', noDelay: true })
    carry(client, upstream, 'up', performance.now() + ROUND_TRIP)
    carry(upstream, client, 'down', 0)
  }).listen(0, '127.0.0.1')
  await once(server.unref(), 'listening')
  return server.address().port
}
