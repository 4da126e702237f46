// Servers on loopback that last until the test ends.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer, request } from 'node:http'
import { createRequire } from 'node:module'
import { createInterface } from 'node:readline'
import { buffer, text } from 'node:stream/consumers'
import { onTestFinished } from 'vitest'

/** Takes a server or a listener. `atEnd` is given what closes it. */
export async function listen(handler, atEnd = onTestFinished) {
  const server = handler.listen && handler.close ? handler : createServer(handler)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  atEnd(() => void server.close().closeAllConnections())
  return `http://127.0.0.1:${server.address().port}`
}

/** The origin that a command started with `--json` serves. */
export const originOf = (child) =>
  new Promise((resolve, reject) => {
    text(child.stderr).then((stderr) => reject(new Error(stderr)))
    createInterface(child.stdout).once('line', (line) => resolve(new URL(JSON.parse(line).url).origin))
  })

/** A response as it is on the wire. The path is sent as it is written. */
export async function open(origin, path, { body, ...options } = {}) {
  const [response] = await once(request(origin, { path, agent: false, ...options }).end(body), 'response')
  return response
}

export async function ask(origin, path, options) {
  const response = await open(origin, path, options)
  const bytes = await buffer(response)
  return { status: response.statusCode, headers: response.headers, bytes, text: bytes.toString() }
}

/** Runs modules of a project in workerd, with no Node compatibility. The first is the worker. */
export async function startWorker(site, ...names) {
  const modules = names.map((name) => `(name = "${name}", esModule = embed "${name}")`)
  site.write({
    'config.capnp': `using Workerd = import "/workerd/workerd.capnp";
      const config :Workerd.Config = (
        services = [(name = "main", worker = (modules = [${modules}], compatibilityDate = "2024-01-01"))],
        sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")]);`,
  })
  const workerd = spawn(
    createRequire(import.meta.url)('workerd').default,
    ['serve', 'config.capnp', '--control-fd=3'],
    {
      cwd: site.dir,
      stdio: ['ignore', 'inherit', 'inherit', 'pipe'],
    },
  )
  onTestFinished(() => workerd.kill('SIGKILL'))
  return `http://127.0.0.1:${JSON.parse((await once(workerd.stdio[3], 'data'))[0]).port}`
}
