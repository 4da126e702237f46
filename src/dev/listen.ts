import { once } from 'node:events'
import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { UsageError } from '../compile/diagnostics.js'

/** A request for any other host name may be a DNS rebinding attack. */
export const isLocal = (host = ''): boolean =>
  /^(?:127\.0\.0\.1|\[::1\]|(?:[\w.-]+\.)?localhost)(?::\d+)?$/.test(host)

export function checkPort(port: number | undefined): void {
  if (port !== undefined && !(Number.isInteger(port) && port >= 0 && port < 65_536))
    throw new UsageError('The port must be a whole number from 0 to 65535.')
}

/** Returns the origin. With no port, it takes 3000 or else a free one. */
export async function listen(server: Server, port: number | undefined, host = '127.0.0.1'): Promise<string> {
  const listenOn = (number: number): Promise<unknown> => once(server.listen(number, host), 'listening')
  await listenOn(port ?? 3000)
    .catch((error) => (port === undefined ? listenOn(0) : Promise.reject(error)))
    .catch((error) => {
      throw new UsageError(`Cannot listen on port ${port ?? 3000}: ${error.message}`)
    })
  return `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`
}

export async function closeServer(server: Server): Promise<void> {
  const closed = once(server.close(), 'close')
  server.closeAllConnections()
  await closed
}
