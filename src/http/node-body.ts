/** A body between two of Node's streams. It leaves compressed as it came. */
import type { Transform, Writable } from 'node:stream'
import { BodyPipe, type Open } from './body.js'

type Chunk = Uint8Array | string

export interface Target {
  /** Returns whether there is room for more. */
  write(chunk: Chunk): boolean
  end(): void
  onDrain(listener: () => void): void
  flush(): void
  fail(error: unknown): void
}

export interface BodyWriter {
  input: Writable
  end(chunk: Chunk | undefined, encoding: BufferEncoding): void
  /** The client has left. */
  stop(): void
}

/** The decoder and the encoder of a content coding. Each chunk is sent at once, and Brotli is kept quick. */
function codecOf(coding: string): (() => [Transform, Transform]) | undefined {
  const zlib = process.getBuiltinModule('node:zlib')
  const { Z_SYNC_FLUSH: flush, BROTLI_OPERATION_FLUSH, BROTLI_PARAM_QUALITY } = zlib.constants
  const brotli = { flush: BROTLI_OPERATION_FLUSH, params: { [BROTLI_PARAM_QUALITY]: 4 } }
  if (coding === 'gzip') return () => [zlib.createGunzip(), zlib.createGzip({ flush })]
  if (coding === 'deflate') return () => [zlib.createInflate(), zlib.createDeflate({ flush })]
  if (coding === 'br') return () => [zlib.createBrotliDecompress(), zlib.createBrotliCompress(brotli)]
}

export const canDecode = (coding: string): boolean => !coding || codecOf(coding) !== undefined

function throughEncoder(encoder: Transform, target: Target): Target {
  encoder.on('data', (chunk) => target.write(chunk) || encoder.pause())
  encoder.on('end', () => target.end()).on('error', target.fail)
  target.onDrain(() => encoder.resume())
  return {
    ...target,
    write: (chunk) => encoder.write(chunk),
    end: () => encoder.end(),
    onDrain: (listener) => encoder.on('drain', listener),
  }
}

export function writeBody(type: string, coding: string, open: Open, response: Target): BodyWriter {
  const [decoder, encoder] = (coding && codecOf(coding)?.()) || []
  const target = encoder ? throughEncoder(encoder, response) : response
  let isFull = false
  let resume: (() => void) | undefined
  /** What `end` was given. It is rendered as the last, so that a page that comes whole is read once. */
  let last: Uint8Array = new Uint8Array()

  const stop = (reason: unknown): void => {
    for (const stream of [decoder, input, encoder]) stream?.destroy()
    pipe.stop(reason)
  }
  const fail = (error: unknown): void => {
    if (input.destroyed) return
    stop(error)
    response.fail(error)
  }
  const send = (chunk: Chunk): void => {
    isFull = !target.write(chunk)
    target.flush()
  }
  const pipe = new BodyPipe(type, open, { send, fail })
  target.onDrain(() => {
    isFull = false
    resume?.()
    resume = undefined
  })

  const input: Writable = new (process.getBuiltinModule('node:stream').Writable)({
    write(chunk, _, done) {
      Promise.resolve(pipe.write(chunk, false)).then(() => {
        if (isFull) resume = done
        else done()
      }, fail)
    },
    final(done) {
      Promise.resolve(pipe.write(last, true)).then(() => {
        target.end()
        done()
      }, fail)
    },
  })
  decoder?.on('error', fail).pipe(input)
  return {
    input: decoder ?? input,
    end(chunk, encoding) {
      if ((decoder ?? input).writableEnded) return
      if (decoder) decoder.end(chunk, encoding)
      else {
        last = typeof chunk === 'string' ? Buffer.from(chunk, encoding) : (chunk ?? last)
        input.end()
      }
    },
    stop: () => stop(new DOMException('The client has left.', 'AbortError')),
  }
}
