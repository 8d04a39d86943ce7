// The one comparer of rows, used by the graders and by `compare()`.
//
// Each row is turned into a canonical text, which is equal for rows that count as equal. Rows are then paired off by
// that text, so their order does not matter but the number of copies does. Whatever finds no partner is the difference.
import { inspect } from "#platform";
import type { InspectOptions } from "../platform/contract.js";

export interface Equality {
  /** The significant digits of a fraction that count. The last ones of a sum depend on the order of the additions. */
  readonly digits: number;
  /**
   * If true, `1` differs from `1n`, and an array or object inside a row must match exactly, in its class and in every
   * digit.
   */
  readonly isStrict: boolean;
}

export interface Unmatched {
  /** The rows that only the left side has, or has more copies of. */
  readonly left: unknown[];
  /** The rows that only the right side has, or has more copies of. */
  readonly right: unknown[];
}

/** The depth has a limit because a learner's row may hold, by mistake, something as large as a DataFrame. */
const IN_FULL: InspectOptions = {
  sorted: true,
  depth: 4,
  breakLength: Infinity,
  maxArrayLength: Infinity,
  maxStringLength: Infinity,
};

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

/**
 * A text that is the same for two rows, or two values, just when they count as equal. The order of columns does not
 * matter.
 */
export function canonicalText(value: unknown, equality: Equality): string {
  const { digits, isStrict } = equality;
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "number") return String(Number.isInteger(value) ? value : Number(value.toPrecision(digits)));
  if (typeof value === "bigint") return isStrict ? `${value}n` : String(value);
  if (value === null) return "null";
  if (!isObject(value) || value instanceof Date) return inspect(value);

  const textOfPart = (part: unknown): string =>
    isStrict && isObject(part) ? inspect(part, IN_FULL) : canonicalText(part, equality);
  if (Array.isArray(value)) return `[${value.map(textOfPart).join(", ")}]`;
  if (value instanceof Map || value instanceof Set) return `{${[...value].map(textOfPart).sort().join(", ")}}`;
  const columns = Object.entries(value).map(([name, part]) => `${name}: ${textOfPart(part)}`);
  return `{ ${columns.sort().join(", ")} }`;
}

/** Pairs off equal rows, in any order, and gives those that are left over on each side. */
export function unmatchedRows(left: readonly unknown[], right: readonly unknown[], equality: Equality): Unmatched {
  const unpaired = new Map<string, unknown[]>();
  for (const row of right) {
    const text = canonicalText(row, equality);
    const copies = unpaired.get(text) ?? [];
    copies.push(row);
    unpaired.set(text, copies);
  }

  const onlyLeft: unknown[] = [];
  for (const row of left) {
    const copies = unpaired.get(canonicalText(row, equality));
    if (copies?.length) copies.pop();
    else onlyLeft.push(row);
  }
  return { left: onlyLeft, right: [...unpaired.values()].flat() };
}
