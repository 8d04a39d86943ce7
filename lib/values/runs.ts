/** The neighbouring items from `start` up to but not including `end`. */
export interface Run {
  readonly start: number;
  readonly end: number;
}

/** Cuts `total` items into `count` runs that differ in length by one at most. */
export function evenRuns(total: number, count: number): Run[] {
  const cut = (index: number): number => Number((BigInt(index) * BigInt(total)) / BigInt(count));
  return Array.from({ length: count }, (_, index) => ({ start: cut(index), end: cut(index + 1) }));
}
