// With FIREFOX_PATH set, the browser tests run in that Firefox, over WebDriver BiDi.
import { afterAll, beforeAll, onTestFinished } from 'vitest'

export function openInFirefox(executablePath) {
  let browser
  beforeAll(async () => {
    const { launch } = await import('puppeteer-core')
    browser = await launch({
      browser: 'firefox',
      executablePath,
      defaultViewport: { width: 800, height: 600 },
    })
  })
  afterAll(() => browser?.close())
  return async () => {
    const page = await browser.newPage()
    onTestFinished(() => page.close())
    await page.bringToFront()
    // The few calls of Playwright that Puppeteer spells differently.
    return Object.assign(page, { setViewportSize: page.setViewport, selectOption: page.select })
  }
}
