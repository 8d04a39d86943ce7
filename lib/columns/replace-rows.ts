import { concat } from "./concat.js";
import { compact, sequence, take } from "./take.js";
import type { Vector } from "./vector.js";

/**
 * The vector with other values in the given rows. This is how a plain function fills in the rows that a kernel has left
 * to it. `replacements` gives a value for each of those rows, and is not called if there are none.
 */
export function withRowsReplaced<Source extends Vector>(
  vector: Source,
  rows: Int32Array,
  replacements: () => Vector,
): Source {
  if (rows.length === 0) return vector;
  const picks = sequence(0, vector.length);
  for (let index = 0; index < rows.length; index++) picks[rows[index]] = vector.length + index;
  return compact(take(concat([vector, replacements()]), picks)) as Source;
}
