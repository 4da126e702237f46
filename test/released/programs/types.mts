import type * as Main from 'competent'
import competent, { createRenderer, makeLoaderScript, type RenderResult } from 'competent'
import type * as Build from 'competent/build'
import { build, dev } from 'competent/build'
import { Head, type Meta, raw, useMeta } from 'competent/component'
import eleventy, { type EleventyConfig, type EleventyOptions } from 'competent/eleventy'
import { Jsx, type JsxOptions, type JsxProps } from 'competent/jsx'
import type * as Marked from 'competent/markup'
import { Markup } from 'competent/markup'
import type * as Render from 'competent/render'
import { Component, type FunctionComponent, h } from 'preact'

export type Names = [
  [Main.Code, Main.ComponentMap, Main.Components, Main.Config, Main.Exported, Main.Format, Main.IoOptions],
  [Main.Limits, Main.ListedInstance, Main.Meta, Main.MetaMethods, Main.Renderer, Main.RenderOptions],
  [Main.ReplaceableContext, Main.Rule, Main.ScriptOptions, Meta<string>, JsxOptions, JsxProps],
  [Render.Components, Render.Exported, Render.Format, Render.Limits, Render.Renderer],
  [Render.RenderOptions, Render.RenderResult, Build.DevServer, Build.Diagnostic],
  [Marked.AttributeOptions, Marked.MarkupNode, Marked.MarkupOptions, Marked.MarkupProps],
  [Marked.TagNode, Marked.TextNode],
]

const Typed: FunctionComponent<{ n: number }> = ({ n }) => h(Head, null, raw(useMeta<string>().data + n))
class Classy extends Component<{ a: string }> {
  render() {
    return [h(Markup, { html: '' }), h(Jsx, { source: '' })]
  }
}
const components = { a: Typed, b: Classy, c: async ({ d }: { d: string }) => d }
export const result: RenderResult = await createRenderer(components, {
  onError: (error: Render.RenderError) => error.line,
}).render('')
competent(components, {
  getId(key) {
    return key + this.count
  },
})

const site: Build.SiteOptions = { components: '', base: '', data: {}, concurrency: 1, timeout: 1, limits: {} }
const options: Build.BuildOptions = { ...site, input: '', out: '', incremental: true, shard: '', workers: 1 }
export const built: Build.BuildResult = await build({ ...options, onProgress: (done, total) => done / total })
const serving: Build.DevOptions = { ...site, input: '', out: '', port: 0 }
export const url: string = (await dev(serving)).url

const host: EleventyConfig = { addWatchTarget() {}, addTransform() {}, on() {} }
eleventy(host, site satisfies EleventyOptions)

// @ts-expect-error
createRenderer(components, { format: 'rst' })
// @ts-expect-error
competent(components, { removeOnErrors: true })
// @ts-expect-error
makeLoaderScript({})
// @ts-expect-error
build({ outDir: 'a' })
