// The repair of paragraphs: converted Markdown stays intact, and in any tag soup no text is lost and a stream agrees.
import assert from 'node:assert/strict'
import { HtmlRenderer, Parser } from 'commonmark'
import fc from 'fast-check'
import { createRenderer } from '../../dist/index.js'
import { cut, joined } from '../support/generate.js'
import { converterComponents, documents, expectIntact, streamed } from '../support/paragraphs.js'

const renderer = createRenderer(converterComponents, { onError() {} })
const render = async (text) => (await renderer.render(text)).html
const word = fc.constantFrom(
  ...'<p>,</p>,<p>,</p>,<x-box>,</x-box>,<x-pair/>,<x-word/>,<div>,</div>,§, ,\n,<!--,-->'.split(','),
)
const more = fc.constantFrom(
  '<x-tabs>',
  '</x-tabs>',
  '<x-tab>',
  '</x-tab>',
  '<i slot=a>',
  '</i>',
  '<x-box client:load>',
)

export const input = fc.tuple(documents, joined([word], 30), joined([word, more], 30), fc.array(fc.nat()))

export async function check([document, plain, soup, places]) {
  expectIntact(await render(new HtmlRenderer().render(new Parser().parse(document.text))), document)
  assert.equal((await render(plain)).split('§').length, plain.split('§').length)
  assert.equal(await streamed(renderer, cut(Buffer.from(soup), places)), await render(soup))
}

export const piece = joined([word, more], 4)

export async function run(text) {
  await render(text)
  await streamed(renderer, text.match(/.{1,512}/gs) ?? [])
}
