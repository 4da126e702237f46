import { once } from 'node:events'
import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { isHostAllowed } from 'host-validation-middleware'
import type { UserConfig } from 'vite'
import { UsageError } from '../../compile/diagnostics.js'

export const isLocal = (host = ''): boolean =>
  /^(?:127\.0\.0\.1|\[::1\]|(?:[\w.-]+\.)?localhost)(?::\d+)?$/.test(host)

/** A request for another host name may be a DNS rebinding attack. Addresses and Vite's `allowedHosts` pass. */
export function isAllowed(host: string | undefined, vite: UserConfig | undefined): boolean {
  const allowed = vite?.server?.allowedHosts ?? []
  return allowed === true || (host !== undefined && isHostAllowed(host, allowed))
}

export const NOT_ALLOWED =
  'Open this server as localhost or by its address, or list its name in vite.server.allowedHosts.\n'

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
  // An address for all interfaces is none that a browser can open.
  const name = /^(?:0\.0\.0\.0|::)$/.test(host) ? '127.0.0.1' : host
  return `http://${name.includes(':') ? `[${name}]` : name}:${(server.address() as AddressInfo).port}`
}

export async function closeServer(server: Server): Promise<void> {
  const closed = once(server.close(), 'close')
  server.closeAllConnections()
  await closed
}
