import Basket from './islands/x-basket.jsx'
import { stockOf } from './stock.server.js'

export default async function Product({ sku }) {
  return <Basket name={sku} stock={await stockOf(sku)} client:load />
}
