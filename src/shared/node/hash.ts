import { createHash } from 'node:crypto'

export const hash = (data: string | Uint8Array): string => createHash('sha1').update(data).digest('hex')
