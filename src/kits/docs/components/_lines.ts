/** Whether a list such as `1,3-4` has a line. */
export const hasLine = (list: string, line: number): boolean =>
  list.split(',').some((range) => {
    const [first, last = first] = range.split('-')
    return line >= Number(first) && line <= Number(last || Infinity)
  })
