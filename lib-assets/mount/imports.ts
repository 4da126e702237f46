import type { Fetched, Lazy } from '../shared/types.js'

/** The imports that have failed, each with its retry if one is under way or has succeeded. */
const failed = new Map<Lazy<unknown>, Promise<unknown> | undefined>()

/** Some browsers cache a failed module URL for good. Their error names the URL, so a retry imports it with a query. */
function again(lazy: Lazy<unknown>, error: unknown): Promise<unknown> {
  const [, url, name] = /module: (.+\/(.+))/.exec(`${error}`) ?? []
  const promise =
    failed.get(lazy) ??
    (failed.has(lazy) && `${lazy}`.includes(name)
      ? import(/* @vite-ignore */ /* webpackIgnore: true */ `${url}?${Date.now()}`)
      : Promise.reject(error))
  failed.set(lazy, promise)
  promise.catch(() => failed.set(lazy, undefined))
  return promise
}

/** Resolves to the modules that the loader has asked for, and rejects if one fails to load. */
export const modulesOf = async ({
  wanted,
  results,
}: Pick<Fetched, 'wanted' | 'results'>): Promise<unknown[]> =>
  Promise.all(
    (await results).map((result, at) =>
      result.status === 'fulfilled' ? result.value : again(wanted[at] as Lazy<unknown>, result.reason),
    ),
  )
