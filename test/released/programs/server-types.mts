import { build, type Config, defineConfig } from 'competent/build'
import { createRenderer } from 'competent/render'
import {
  createMiddleware,
  type Middleware,
  type MiddlewareOptions,
  type NodeRequest,
  type RequestOptions,
} from 'competent/server'
import vite, { type ViteOptions } from 'competent/vite'

const config: Config = defineConfig({ islands: ['a'], strict: true, inPlace: true, include: ['a'], vite: {} })
await build({ ...config, assets: 'a', everyPage: true })
vite({ assets: 'a', everyPage: true } satisfies ViteOptions)

const each: RequestOptions<Request> = { data: ({ url }) => url, onError: ({ key }) => key, timeout: 1 }
const options: MiddlewareOptions<Request> = { ...each, components: '', base: '', islands: [], dev: false }
const pages: Middleware = await createMiddleware(options)
const request: NodeRequest = { url: '/', method: 'GET', headers: {} }
pages.node(request, {}, () => {})
export const response: Response = await pages.fetch(new Request(''), () => new Response())
export const transformed: Response = createRenderer({}).transform(response, { filename: '' })
await pages.close()

// @ts-expect-error
createMiddleware({ island: [] })
