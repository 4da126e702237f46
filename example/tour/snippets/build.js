import { build } from 'competent/build'

const result = await build()
console.log(result.failures)
