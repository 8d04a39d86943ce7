import { inspect } from "#platform";
import { MAX_PARTITIONS, parseSize } from "../plan/settings.js";
import { SparkError } from "../values/errors.js";

// Notebook cells are not type-checked strictly, so arguments are checked when they are given.

export const shown = (value: unknown): string => inspect(value, { depth: 0, maxStringLength: 80, maxArrayLength: 5 });

export function requireText(value: unknown, what: string): string {
  if (typeof value === "string") return value;
  throw new SparkError("NOT_STR", `${what} must be a string, not ${shown(value)}.`);
}

export function requireWholeNumber(value: unknown, what: string): number {
  if (Number.isSafeInteger(value)) return value as number;
  throw new SparkError("NOT_INT", `${what} must be a whole number, not ${shown(value)}.`);
}

export function requirePartitionCount(value: unknown): number {
  const count = requireWholeNumber(value, "The number of partitions");
  if (count >= 1 && count <= MAX_PARTITIONS) return count;
  throw new SparkError(
    "VALUE_NOT_BETWEEN",
    `The number of partitions must be from 1 to ${MAX_PARTITIONS}, not ${count}.`,
  );
}

/** A number of bytes, or text such as "128m". */
export type Size = number | string;

export function requireSize(value: unknown, what: string): number {
  const bytes = typeof value === "string" ? parseSize(value) : value;
  if (typeof bytes === "number" && bytes > 0 && Number.isFinite(bytes)) return bytes;
  throw new SparkError(
    "INVALID_SIZE",
    `${what} must be a number of bytes, or a size such as "128m" or "100g", not ${shown(value)}.`,
  );
}

export function requirePositive(value: unknown, what: string): number {
  if (requireWholeNumber(value, what) >= 1) return value as number;
  throw new SparkError("VALUE_NOT_POSITIVE", `${what} must be 1 or more, not ${value}.`);
}

export type OptionValue = string | number | boolean;
