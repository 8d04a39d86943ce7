import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { fromCSV } from "arquero";
import { plural } from "../../insight/units.js";

/** A row of a CSV file. An empty field is null. */
export type TextRow = Readonly<Record<string, string>>;

/** Read by Arquero, so that no answer is checked by the engine that gave it. */
export function readCsvFile(path: string): TextRow[] {
  const text = readFileSync(path, "utf8");
  return text.trim().includes("\n") ? (fromCSV(text, { autoType: false }).objects() as TextRow[]) : [];
}

export function readCsvFolder(folder: string): TextRow[] {
  if (!existsSync(folder))
    throw new Error("Nothing was written to the path that your function was given. Is an await missing?");
  const files = readdirSync(folder).filter((name) => name.endsWith(".csv"));
  return files.flatMap((name) => readCsvFile(join(folder, name)));
}

/** What `groupBy(...columns).count()` should give. */
export function countsBy(
  rows: readonly Readonly<Record<string, unknown>>[],
  ...columns: string[]
): { count: number; [column: string]: unknown }[] {
  const groups = new Map<string, { count: number }>();
  for (const row of rows) {
    const values = Object.fromEntries(columns.map((column) => [column, row[column]]));
    const key = JSON.stringify(values);
    groups.set(key, { ...values, count: (groups.get(key)?.count ?? 0) + 1 });
  }
  return [...groups.values()];
}

/** The order of the columns does not matter, nor do the last digits of a fraction. */
function canonical(row: object): string {
  const rounded = (value: unknown): unknown =>
    typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(10)) : value;
  const entries = Object.entries(row).map(([name, value]) => [name, rounded(value)]);
  return inspect(Object.fromEntries(entries), { sorted: true, breakLength: Infinity });
}

/** How the rows differ, in any order, or undefined if they do not. */
export function differenceOf(given: unknown, expected: readonly object[]): string | undefined {
  if (!Array.isArray(given)) return `The answer should be rows, but it is ${inspect(given, { depth: 0 })}.`;
  const surplus = new Map<string, number>();
  const tally = (rows: readonly object[], step: number): void => {
    for (const key of rows.map(canonical)) surplus.set(key, (surplus.get(key) ?? 0) + step);
  };
  tally(given, 1);
  tally(expected, -1);
  const example = (sign: number): string | undefined =>
    [...surplus].find(([, count]) => Math.sign(count) === sign)?.[0];
  const [extra, missing] = [example(1), example(-1)];
  if (!extra && !missing) return undefined;
  return [
    given.length === expected.length
      ? "Some rows are wrong."
      : `The answer has ${plural(given.length, "row")}, not ${expected.length}.`,
    ...(missing ? [`  One that is missing:    ${missing}`] : []),
    ...(extra ? [`  One that is not wanted: ${extra}`] : []),
  ].join("\n");
}
