// Custom elements in pages that are not ours: their styles, other origins, strict policies, and built islands.
import { describe, expect, test } from 'vitest'
import { serve, useBrowser } from '../support/browser.js'
import { COMPONENTS, ELEMENTS, useElements } from '../support/elements.js'

const newPage = useBrowser()

const STYLED = {
  ...COMPONENTS,
  'x-styled.tsx': `import './_styled.css'
    import picture from './_picture.svg?no-inline'
    export default ({ children }) => <p class="box" style={{ width: '50px' }}><img src={picture} />{children}</p>`,
  '_styled.css': `@font-face { font-family: Own; src: url(./_own.woff2?no-inline) }
    @property --gap { syntax: '<length>'; inherits: false; initial-value: 7px }
    :root { --ink: rgb(1, 2, 3) }
    .box { color: var(--ink); padding: var(--gap); background: url(./_picture.svg?no-inline) }`,
  '_picture.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>',
  '_own.woff2': 'font',
}
const style = (name, selector = '.box') => `getComputedStyle(deep('${selector}')[0]).${name}`
const LOOK = `[${['color', 'paddingTop', 'width'].map((name) => style(name))}, deep('img')[0].naturalWidth]`
const STYLED_LOOK = ['rgb(1, 2, 3)', '7px', '50px', 9]

describe.each(['', '--no-shadow'])('with bundle --browser %s', (flags) => {
  const elements = useElements(STYLED, flags, {
    'site/index.html': '<x-card client:load><x-counter label="built" client:load></x-counter></x-card>',
  })

  test('elements share one stylesheet, and fonts go to the document', async () => {
    const site = await elements.open(await newPage(), '<x-styled></x-styled><x-styled></x-styled>')
    await site.mounted(2)
    await site.until(LOOK, STYLED_LOOK)
    const sheets = `new Set(deep('.box').flatMap((box) => [...box.getRootNode().adoptedStyleSheets])).size`
    expect(await site.read(`[${sheets}, [...document.fonts].map(({ family }) => family)]`)).toEqual([
      1,
      ['Own'],
    ])
  })

  test('from another origin, each file is fetched from beside the script', async () => {
    const other = await serve((path, response) => {
      response.setHeader('access-control-allow-origin', '*')
      return elements.files.get(path.replace('/v(1)/', '/lib/'))
    })
    const script = `<script type="module" src="${other}/v(1)/elements.js"></script>`
    const site = await elements.open(await newPage(), '<base href="/else/"><x-styled></x-styled>', { script })
    await site.mounted(1)
    await site.until(LOOK, STYLED_LOOK)
    expect(await site.read(style('backgroundImage'))).toContain(`${other}/v%281%29/`)
    expect(site.requests).toEqual([])
  })

  test("it works under default-src 'self' and Trusted Types", async () => {
    const policy = "default-src 'self'; require-trusted-types-for 'script'; trusted-types 'none'"
    const site = await elements.open(
      await newPage(),
      '<x-styled><x-tabs><template slot="unused">t</template><x-tab label="A"><x-counter></x-counter></x-tab></x-tabs></x-styled>',
      { respond: (_, response) => response.setHeader('content-security-policy', policy) },
    )
    await site.shows('A|n=0')
    await site.until(LOOK, STYLED_LOOK)
    await site.mounted(3)
  })

  test('built islands and elements share a page', async () => {
    await elements.site.build('--out built')
    const assets = Object.entries(elements.site.contents('built')).map(([name, text]) => [`/${name}`, text])
    const site = await elements.open(
      await newPage(),
      `${elements.site.read('built/index.html')}<x-counter label="live"></x-counter>`,
      { files: Object.fromEntries(assets) },
    )
    await site.mounted(3)
    await site.read(
      `$('section button').insertAdjacentHTML('afterend', '<x-counter label="inner"></x-counter>')`,
    )
    await site.mounted(4)
    await site.read(`for (const button of deep('button')) button.click()`)
    await site.shows('[built=1inner=1]live=1')
  })
})

describe('a shadow root', () => {
  const elements = useElements(STYLED)

  test("keeps the page's CSS out, and the component's in", async () => {
    const css = 'p, img, slot, .box { display: none !important; padding: 40px !important } b { color: red }'
    const site = await elements.open(
      await newPage(),
      '<link rel="stylesheet" href="/hostile.css"><x-styled><b>own</b></x-styled><div class="box" id="page"></div>',
      { files: { '/hostile.css': css }, script: ELEMENTS },
    )
    await site.mounted(1)
    await site.until(LOOK, STYLED_LOOK)
    expect(await site.read(`[${style('color', 'b')}, ${style('backgroundImage', '#page')}]`)).toEqual([
      'rgb(255, 0, 0)',
      'none',
    ])
  })

  test("leaves the page's nodes where they are", async () => {
    const html = '<x-card><b slot="head">h</b>a<x-counter></x-counter></x-card>'
    const site = await elements.open(await newPage(), html)
    await site.shows('[h:an=0]')
    expect(await site.read(`$('main').innerHTML`)).toBe(html)
  })
})
