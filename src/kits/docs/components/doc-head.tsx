/** Stands in each page's head. Replace it to add tags, or to import a stylesheet. */
export default function Head(): null {
  return null
}
