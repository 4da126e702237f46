import { connect } from 'node:net'

export const headOf = (first, headers) =>
  `${first}\r\n${headers.map(([name, value]) => `${name}: ${value}\r\n`).join('')}\r\n`

export const chunked = (body, trailers = []) =>
  (body.match(/.{1,700}/gs) ?? []).map((part) => `${part.length.toString(16)}\r\n${part}\r\n`).join('') +
  headOf('0', trailers)

/** Sends a byte string, and returns all that comes back until the other side closes. */
export async function exchange(origin, request) {
  const socket = connect(new URL(origin).port, '127.0.0.1').setEncoding('latin1')
  let received = ''
  socket.on('data', (text) => {
    received += text
  })
  socket.write(request, 'latin1')
  await new Promise((resolve, reject) => {
    socket.on('error', () => {}).on('close', resolve)
    socket.setTimeout(5000, () =>
      reject(new Error(`The connection stays open after: ${received.slice(0, 300)}`)),
    )
  }).finally(() => socket.destroy())
  return received
}

const fieldsIn = (lines) =>
  lines.filter(Boolean).map((line) => /^([^:]*):[ \t]*(.*?)[ \t]*$/s.exec(line).slice(1))

/** The interim responses and the final one. `isWhole` says whether the body ends as its framing promises. */
export function parseAnswer(received, method) {
  const interim = []
  let rest = received
  for (;;) {
    const end = rest.indexOf('\r\n\r\n')
    if (end < 0) return { interim, isWhole: false }
    const [first, ...lines] = rest.slice(0, end).split('\r\n')
    const [, code, reason] = /^HTTP\/1\.\d (\d+) ?(.*)/s.exec(first)
    const head = { status: Number(code), reason, headers: fieldsIn(lines) }
    rest = rest.slice(end + 4)
    if (head.status >= 100 && head.status < 200) interim.push(head)
    else return { ...head, interim, ...bodyOf(head, rest, method) }
  }
}

function bodyOf({ status, headers }, rest, method) {
  const field = (name) => headers.find(([each]) => each.toLowerCase() === name)?.[1]
  if (method === 'HEAD' || status === 204 || status === 304)
    return { body: rest, trailers: [], isWhole: true }
  if (!field('transfer-encoding'))
    return {
      body: rest,
      trailers: [],
      isWhole: rest.length === Number(field('content-length') ?? rest.length),
    }
  let body = ''
  for (let at = 0; ; ) {
    const line = rest.indexOf('\r\n', at)
    const size = Number.parseInt(rest.slice(at, line), 16)
    if (line < 0 || (size === 0 && !rest.endsWith('\r\n\r\n'))) return { body, isWhole: false }
    if (size === 0) return { body, trailers: fieldsIn(rest.slice(line + 2).split('\r\n')), isWhole: true }
    body += rest.slice(line + 2, line + 2 + size)
    at = line + size + 4
  }
}
