/** The last index below `length` whose key is at most `value`, or -1. The keys must not decrease. */
export function lastAtOrBefore(length: number, keyOf: (index: number) => number, value: number): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keyOf(middle) <= value) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low - 1;
}

/** The last of `items`, which are in order, that starts at or before `offset`. */
export function itemAt<Item extends { start: number }>(items: readonly Item[], offset: number): Item | undefined {
  return items[lastAtOrBefore(items.length, (index) => items[index]?.start ?? 0, offset)];
}
