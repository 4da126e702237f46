import { docs } from 'competent/docs'

// Only these are published. Add any other file or folder that visitors should see.
export default docs({ input: ['README.md', 'docs'] })
