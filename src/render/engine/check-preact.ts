/** A release of Preact that renames one of its private names would give wrong pages in silence. So each is tried once. */
import { type ComponentType, h, options } from 'preact'
import { useContext, useId } from 'preact/hooks'
import { renderToString } from 'preact-render-to-string'
import { attempt } from '../../shared/maybe.js'
import {
  beforeDiff,
  fixedContext,
  fixedProvider,
  hasKnownFields,
  isSuspension,
  seedIds,
} from '../../shared/preact-private.js'
import { verbatim } from '../../shared/verbatim.js'

const rendered = (component: ComponentType, context?: object): string =>
  renderToString(h(component, null), context)

function Seeded(this: object): string {
  seedIds(this, 'seed')
  return useId()
}

function Suspending(): never {
  throw new Promise(() => {})
}

function isHookCalled(): boolean {
  const before = { ...options }
  let isCalled = false
  beforeDiff(options, () => {
    isCalled = true
  })
  rendered(() => null)
  Object.assign(options, before)
  return isCalled
}

const TRIALS: Record<string, () => unknown> = {
  'write markup as it is': () => rendered(() => verbatim('<b>')) === '<b>',
  'take a context from outside': () =>
    rendered(() => useContext(fixedContext('id', 'none')), { id: fixedProvider('given') }) === 'given',
  'take a seed for useId': () => rendered(Seeded) === 'Pseed-0',
  'tell that a component has suspended': () => attempt(() => !rendered(Suspending), isSuspension),
  'show each vnode to a hook': isHookCalled,
  'give a vnode the fields that islands read': () => hasKnownFields(h('b', null)),
}

let isChecked = false

export function checkPreact(): void {
  for (const [task, trial] of isChecked ? [] : Object.entries(TRIALS)) {
    if (attempt(trial, () => false)) continue
    throw new Error(
      `competent cannot work with the installed preact and preact-render-to-string, which no longer ${task}. Install earlier versions of them, or a later competent. If \`npm ls preact\` lists two copies, remove one.`,
    )
  }
  isChecked = true
}
