/** Whether one character added, dropped or changed, or two swapped, turns one name into the other. */
export function isOneTypoApart(a: string, b: string): boolean {
  let at = 0
  while (at < a.length && a[at] === b[at]) at++
  const [restA, restB] = [a.slice(at + 1), b.slice(at + 1)]
  const swapped = a[at] === b[at + 1] && a[at + 1] === b[at] && restA.slice(1) === restB.slice(1)
  return restA === restB || restA === b.slice(at) || restB === a.slice(at) || swapped
}
