import type { Fetched, Lazy } from '../shared/types.js'

/** The imports that have failed, each with the one in its place if that is under way or done. */
const failed = new Map<Lazy<unknown>, Promise<unknown> | undefined>()

/** Some browsers remember a failed URL for good. Their message has it, so on a further try it is asked for anew. */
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

/** The modules that the loader has asked for. It rejects if one cannot be had. */
export const modulesOf = async ({ wanted, results }: Fetched): Promise<unknown[]> =>
  Promise.all(
    (await results).map((result, at) =>
      result.status === 'fulfilled' ? result.value : again(wanted[at] as Lazy<unknown>, result.reason),
    ),
  )
