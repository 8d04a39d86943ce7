/** The largest value, or 0 if there is none. `Math.max(...values)` would overflow the stack on a long list. */
export const largest = (values: readonly number[]): number => values.reduce((most, value) => Math.max(most, value), 0);

export interface Spread {
  readonly min: number;
  readonly median: number;
  readonly max: number;
}

/** The smallest, middle and largest of the values. With no values, all three are NaN. */
export function spreadOf(values: readonly number[]): Spread {
  const sorted = values.length > 0 ? values.toSorted((a, b) => a - b) : [NaN];
  const median = (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  return { min: sorted[0], median, max: sorted[sorted.length - 1] };
}
