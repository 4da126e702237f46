import { readFile } from 'node:fs/promises'
import Ranking from './x-ranking'

/** Reads a file on the server, and gives the island its rows. */
export default async function Planets() {
  const rows = JSON.parse(await readFile(new URL('planets.json', import.meta.url), 'utf8'))
  return <Ranking rows={rows} client:visible />
}
