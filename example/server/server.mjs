import express from 'express'

// The bundle of `npm run build` needs neither Vite nor the sources.
const { createMiddleware } = await import(
  process.argv.includes('--bundle') ? './dist/server/index.js' : 'competent/server'
)

const pages = await createMiddleware({
  dev: process.argv.includes('--dev'),
  data: (request) => ({ name: request.query.name ?? 'stranger' }),
})

const app = express()
app.use(pages.node)
app.get('/', (_request, response) => {
  response.send(`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Shop</title>
<link rel="icon" href="data:,">
<x-greeting />
<x-offers server:defer><p slot="fallback">Looking for offers…</p></x-offers>
<x-product sku="teapot" />
<x-weather server:timeout="300"><p slot="fallback">No forecast</p></x-weather>`)
})

const server = app.listen(process.env.PORT ?? 8080, '127.0.0.1', (error) => {
  if (error) throw error
  console.log(`Serving http://localhost:${server.address().port}/?name=Ada`)
})
