// `competent init`, and `--inline-styles`.
import { expect, test } from 'vitest'
import { project } from '../support/project.js'

test('init starts a site, whose styles can be written into its pages', async () => {
  const site = project({})
  expect((await site.cli('init')).code).toBe(0)
  expect((await site.cli('build --strict --inline-styles')).code).toBe(0)
  expect(site.read('dist/index.html').match(/<style|rel="stylesheet"/g)).toEqual(['<style'])
})

test.each(['docs', 'server'])('init %s gives a project with the script dev', async (name) => {
  const site = project({})
  expect((await site.cli(`init ${name}`)).code).toBe(0)
  expect(JSON.parse(site.read('package.json')).scripts).toHaveProperty('dev')
})

test('init replaces no file and no script', async () => {
  const site = project({ 'site/index.html': 'mine', 'package.json': '{ "scripts": { "dev": "mine" } }' })
  expect((await site.cli('init')).code).toBe(0)
  const { scripts, dependencies } = JSON.parse(site.read('package.json'))
  expect([site.read('site/index.html'), scripts.dev, 'preact' in dependencies]).toEqual([
    'mine',
    'mine',
    true,
  ])
})
