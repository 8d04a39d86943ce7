import { distance } from "fastest-levenshtein";

/** An error under the condition name Spark gives it, such as `CAST_INVALID_INPUT`. */
export class SparkError extends Error {
  override readonly name = "SparkError";

  constructor(
    readonly condition: string,
    /** The message without the condition in front. */
    readonly detail: string,
  ) {
    super(`[${condition}] ${detail}`);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The candidates spelled most like `name`, best first. */
export function nearest(name: string, candidates: Iterable<string>, count = 1): string[] {
  const gap = (candidate: string): number => distance(name.toLowerCase(), candidate.toLowerCase());
  return [...new Set(candidates)].sort((a, b) => gap(a) - gap(b)).slice(0, count);
}

export function warn(message: string): void {
  console.warn(`WARN ${message}`);
}
