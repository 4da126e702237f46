import { randomUUID } from 'node:crypto'
import { stringify } from 'devalue'

/** A text that changes when a value does. One that cannot be serialised may always have changed. */
export function describeValue(value: unknown): string {
  try {
    return stringify(value)
  } catch {
    return randomUUID()
  }
}
