import { sum } from "../../values/sum.js";

/** The true count lies from `low` to `high`, with the confidence that was asked for. */
export interface ApproximateCount {
  /** The best estimate of the count. */
  readonly mean: number;
  /** The true count is at least this, with the confidence that was asked for. */
  readonly low: number;
  /** The true count is at most this, with the confidence that was asked for. */
  readonly high: number;
  /** Whether every partition was counted in time, which makes the count exact. */
  readonly isComplete: boolean;
}

/** How many standard deviations either side of a normal mean hold this share of it. Abramowitz and Stegun, 26.2.23. */
function deviationsFor(confidence: number): number {
  const t = Math.sqrt(-2 * Math.log((1 - confidence) / 2));
  return t - (2.515517 + 0.802853 * t + 0.010328 * t ** 2) / (1 + 1.432788 * t + 0.189269 * t ** 2 + 0.001308 * t ** 3);
}

/** Like Spark, assumes that the uncounted partitions resemble the counted ones, with a Poisson total. */
export function approximated(counts: readonly (number | undefined)[], confidence: number): ApproximateCount {
  const known = counts.filter((count) => count !== undefined);
  const counted = sum(known);
  if (known.length === counts.length) return { mean: counted, low: counted, high: counted, isComplete: true };
  if (counted === 0) return { mean: 0, low: 0, high: Infinity, isComplete: false };
  const rest = (counted * (counts.length - known.length)) / known.length;
  const margin = deviationsFor(confidence) * Math.sqrt(rest);
  return {
    mean: Math.round(counted + rest),
    low: counted + Math.max(0, Math.floor(rest - margin)),
    high: counted + Math.ceil(rest + margin),
    isComplete: false,
  };
}
