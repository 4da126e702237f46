import { dev } from 'competent/build'

const { url } = await dev()
console.log(url)
