// Node would print an Arquero table's private fields and none of its rows. So a cell that ends in tables prints these
// stand-ins, also where the tables are in an array, as those of `partitions()` are, or in a plain object.
import { inspect } from "#platform";
import type { ColumnTable } from "arquero";
import { isArqueroTable } from "../../columns/arquero.js";
import { tableText } from "../../insight/table.js";
import { plural } from "../../insight/units.js";

const MOST_ROWS = 10;
/** Node prints nothing below this depth, and no more elements of an array than this. */
const DEEPEST = 2;
const MOST_ELEMENTS = 100;
const PRINTS_ITSELF = Symbol.for("nodejs.util.inspect.custom");

function textOf(table: ColumnTable): string {
  const header = table.columnNames();
  // A grouped table would be sliced group by group.
  const firstRows = table.ungroup().slice(0, MOST_ROWS);
  const columns = header.map((name) => firstRows.array(name));
  const cellText = (value: unknown): string => inspect(value, { depth: 0, breakLength: Infinity, maxStringLength: 30 });
  const length = Math.min(table.numRows(), MOST_ROWS);
  const rows = Array.from({ length }, (_, row) => columns.map((column) => cellText(column[row])));
  const title = `Arquero table of ${plural(table.numRows(), "row")}`;
  const note = length < table.numRows() ? `, the first ${length} shown` : "";
  return `${title}${note}\n${tableText({ header, rows, alignsRight: header.map(() => true) })}`;
}

/** The value with a stand-in for each table in it. A value that holds no table is given back as it is. */
export function withTablesAsRows(value: unknown, depth = 0): unknown {
  if (typeof value !== "object" || value === null || depth > DEEPEST) return value;
  if (isArqueroTable(value)) return { [PRINTS_ITSELF]: () => textOf(value) };

  const isArray = Array.isArray(value);
  if (!isArray && Object.getPrototypeOf(value) !== Object.prototype) return value;
  // Descriptors are read, and not properties, so that printing calls no getter.
  const shownPart = isArray ? value.slice(0, MOST_ELEMENTS) : value;
  const replaced = Object.entries(Object.getOwnPropertyDescriptors(shownPart)).flatMap(([key, { value: part }]) => {
    const standIn = withTablesAsRows(part, depth + 1);
    return Object.is(standIn, part) ? [] : [[key, standIn]];
  });
  return replaced.length === 0
    ? value
    : Object.assign(isArray ? [...value] : { ...value }, Object.fromEntries(replaced));
}
