// An island that imported this file would fail the build.
const STOCK = new Map([['teapot', 3]])

export const stockOf = async (sku) => STOCK.get(sku) ?? 0
