import { fileSystem, inspect, join } from "#platform";
import { fromCSV } from "arquero";
import { formatCount, plural } from "../../insight/units.js";
import { unmatchedRows, type Equality } from "../row-comparer.js";

/** A row of a CSV file. An empty field is null. */
export type TextRow = Readonly<Record<string, string>>;

/** Arquero reads the file, so that no answer is checked by the engine that gave it. */
export function readCsvFile(path: string): TextRow[] {
  const text = fileSystem.readText(path);
  return text.trim().includes("\n") ? (fromCSV(text, { autoType: false }).objects() as TextRow[]) : [];
}

/** The names of the files and folders that a write left in a folder, in order. It throws if nothing was written. */
export function namesIn(folder: string): string[] {
  if (!fileSystem.exists(folder))
    throw new Error("Nothing was written to the path that your function was given. Is an await missing?");
  return fileSystem.list(folder).sort();
}

/** The rows of the CSV files that a write left in a folder. It throws if nothing was written. */
export function readCsvFolder(folder: string): TextRow[] {
  const files = namesIn(folder).filter((name) => name.endsWith(".csv"));
  return files.flatMap((name) => readCsvFile(join(folder, name)));
}

/** The items under each key, in the order that they came. */
export function groupsOf<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key) ?? [];
    group.push(item);
    groups.set(key, group);
  }
  return groups;
}

/** What `groupBy(...columns).count()` should give. */
export function countsBy(
  rows: readonly Readonly<Record<string, unknown>>[],
  ...columns: string[]
): {
  /** The number of rows that have these values. */
  count: number;
  [column: string]: unknown;
}[] {
  const groups = groupsOf(rows, (row) => JSON.stringify(columns.map((column) => row[column])));
  return [...groups.values()].map((group) => ({
    ...Object.fromEntries(columns.map((column) => [column, group[0][column]])),
    count: group.length,
  }));
}

const shown = (value: unknown): string => inspect(value, { sorted: true, breakLength: Infinity });

/** Types count, so that a column left as text does not pass for a number. */
const GRADERS_EQUALITY: Equality = { digits: 10, isStrict: true };

/**
 * Tells the learner how their rows differ from the right ones, or gives undefined if they do not. The order does not
 * count.
 */
export function differenceOf(given: unknown, expected: readonly object[]): string | undefined {
  if (!Array.isArray(given)) return `The answer should be rows, but it is ${inspect(given, { depth: 0 })}.`;
  const { left: extra, right: missing } = unmatchedRows(given, expected, GRADERS_EQUALITY);
  if (extra.length === 0 && missing.length === 0) return undefined;

  const heading =
    given.length === expected.length
      ? `Some rows are wrong: ${formatCount(extra.length)} of ${formatCount(given.length)}.`
      : `The answer has ${plural(given.length, "row")}, not ${formatCount(expected.length)}.`;
  const lines = [heading];
  if (missing.length > 0) lines.push(`  One that is missing:    ${shown(missing[0])}`);
  if (extra.length > 0) lines.push(`  One that is not wanted: ${shown(extra[0])}`);
  return lines.join("\n");
}
