// Arquero follows JavaScript and not SQL. These checks turn the input on which the two differ into a clear error.
import { table as tableOf, type ColumnTable } from "arquero";

/** The column that a shuffle or a join adds while it works, and drops afterwards. */
export const SCRATCH = "__scratch";

type KeyKind = "null" | "text" | "boolean" | "whole number" | "date";

/**
 * Throws for a value that cannot be a key. Spark would hash the 2 in a column of fractions unlike the whole number 2.
 */
export function kindOf(value: unknown, place = "A key"): KeyKind {
  if (value === null || value === undefined) return "null";
  if (typeof value === "string") return "text";
  if (typeof value === "boolean") return "boolean";
  if (Number.isSafeInteger(value)) return "whole number";
  if (typeof value === "bigint" && BigInt.asIntN(64, value) === value) return "whole number";
  // A notebook cell may have its own Date class, so instanceof would miss it.
  if (Object.prototype.toString.call(value) === "[object Date]" && !Number.isNaN(Number(value))) return "date";
  const shown = typeof value === "number" || typeof value === "bigint" ? value : "an array, object or invalid date";
  throw new TypeError(`${place} holds ${shown}. Keys must be text, 64-bit whole numbers, booleans, dates or null.`);
}

/** Each key column must exist and hold one kind of value. Arquero would never match 1 to "1", where Spark would. */
export function requireKeys(tables: readonly ColumnTable[], keys: readonly string[]): void {
  for (const key of keys) {
    const kinds = new Set<KeyKind>();
    for (const table of tables) {
      const names = table.columnNames();
      if (!names.includes(key)) throw new Error(`There is no column "${key}" among: ${names.join(", ")}.`);
      for (const value of table.array(key)) kinds.add(kindOf(value, `The column "${key}"`));
    }
    kinds.delete("null");
    if (kinds.size > 1) throw new TypeError(`The key "${key}" mixes ${[...kinds].join(" with ")}. Give it one type.`);
  }
}

export function requireCount(count: number): void {
  if (Number.isInteger(count) && count >= 1) return;
  throw new RangeError(`The number of partitions must be a whole number from 1 up, not ${JSON.stringify(count)}.`);
}

/** Gives the tables with the same columns in the same order, and with no grouping, filter or sort still pending. */
export function asPartitions(tables: readonly ColumnTable[]): ColumnTable[] {
  if (!Array.isArray(tables) || tables.length === 0) throw new TypeError("Give an array of one Arquero table or more.");
  const odd = tables.findIndex((table) => typeof table?.reify !== "function");
  if (odd >= 0) throw new TypeError(`Partition ${odd} is not an Arquero table. Arquero's from(rows) makes one.`);
  const names: string[] = tables.find((table) => table.numCols() > 0)?.columnNames() ?? [];
  if (names.includes(SCRATCH)) throw new Error(`The column name "${SCRATCH}" is reserved. Rename that column.`);

  return tables.map((table: ColumnTable, index) => {
    // Arquero's from([]) has no columns, and a concat onto such a table would lose every row.
    if (table.numCols() === 0) return tableOf(new Map(names.map((name) => [name, []])));
    const own = table.columnNames();
    if (own.length !== names.length || !own.every((name) => names.includes(name)))
      throw new Error(`Partition ${index} has the columns [${own.join(", ")}], not [${names.join(", ")}].`);
    return table.ungroup().reify().select(names);
  });
}
