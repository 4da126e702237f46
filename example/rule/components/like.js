import { h } from 'preact'
import { useState } from 'preact/hooks'

export default function Like({ count = 0 }) {
  const [likes, setLikes] = useState(count)
  return h('button', { type: 'button', onClick: () => setLikes(likes + 1) }, `${likes} likes`)
}
