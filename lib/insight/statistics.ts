/** Unlike `Math.max(...values)`, it takes any number of them. */
export const largest = (values: readonly number[]): number => values.reduce((most, value) => Math.max(most, value), 0);

export interface Spread {
  readonly min: number;
  readonly median: number;
  readonly max: number;
}

/** All NaN for no values. */
export function spreadOf(values: readonly number[]): Spread {
  const sorted = values.length > 0 ? values.toSorted((a, b) => a - b) : [NaN];
  const median = (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  return { min: sorted[0], median, max: sorted[sorted.length - 1] };
}
