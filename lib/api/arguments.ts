import { inspect } from "node:util";
import { MAX_PARTITIONS } from "../plan/settings.js";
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

export type OptionValue = string | number | boolean;

export function withOptions(
  options: Readonly<Record<string, string>>,
  added: Readonly<Record<string, OptionValue>>,
): Record<string, string> {
  const given = Object.entries(added).filter(([, value]) => value !== undefined && value !== null);
  return { ...options, ...Object.fromEntries(given.map(([name, value]) => [name.toLowerCase(), String(value)])) };
}

/** Spark still accepts the name of the package that CSV support began in. */
export function formatNamed<Format extends string>(name: string | undefined, known: readonly Format[]): Format {
  const format = known.find((each) => each === name?.toLowerCase().replace("com.databricks.spark.", ""));
  if (format) return format;
  const problem = name === undefined ? "No format was given" : `There is no format "${name}" here`;
  throw new SparkError("DATA_SOURCE_NOT_FOUND", `${problem}. Call format() with one of: ${known.join(", ")}.`);
}
