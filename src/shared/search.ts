/** Binary search. Returns the index of the first item that passes `test`, in a list where all after it pass too. */
export function firstWhere<Item>(
  list: readonly Item[],
  test: (item: Item, index: number) => boolean,
): number {
  let [low, high] = [0, list.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if (test(list[middle], middle)) high = middle
    else low = middle + 1
  }
  return low
}
