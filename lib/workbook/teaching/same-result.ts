import { inspect } from "node:util";
import type { Column } from "../../api/column.js";
import { DataFrame } from "../../api/data-frame.js";
import * as F from "../../api/functions.js";
import { formatCount } from "../../insight/units.js";
import type { DataType } from "../../values/schema.js";

/** Sums of floating-point numbers depend on the order of the additions, which depends on the partitions. */
const DIGITS = 9;

/** A DataFrame's rows in a few numbers, whatever their order. */
interface Digest {
  /** Of the columns, made distinct. */
  readonly names: readonly string[];
  readonly rows: number;
  readonly exact: string;
  /** For each floating-point column, a weighted sum and the scale of its rounding errors. */
  readonly inexact: readonly (readonly [sum: number, scale: number])[];
}

export type Outcome = { readonly digest: Digest } | { readonly value: unknown };

const isFloating = (type: DataType): boolean => type === "double" || type === "float";

/** It is a query like any other, so no rows come to the driver. With `order`, columns of those names are taken in that order. */
async function digestOf(df: DataFrame, order?: readonly string[]): Promise<Digest> {
  const schema = await df.schema();
  // A join's result may have two columns of one name.
  const fields = schema.map(({ name, type }, position) => {
    const namesakesBefore = schema.slice(0, position).filter((other) => other.name === name).length;
    return { name: `${namesakesBefore} ${name}`, type, column: F.col(`c${position}`) };
  });
  const frame = df.toDF(fields.map((_, position) => `c${position}`));
  if (order && fields.every(({ name }) => order.includes(name)))
    fields.sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name));

  const isFinite = (column: Column): Column => F.abs(column).lt(Infinity);
  // A hash passes over nulls, so where they are is hashed too. So are NaN and the infinities, which would swamp a sum.
  const exact = fields.flatMap(({ column, type }) => [
    column.isNull(),
    isFloating(type)
      ? F.when(F.not(isFinite(column)), column.cast("double"))
      : type === "int"
        ? column.cast("long")
        : column,
  ]);
  const hashed = frame.withColumn("hash", F.hash(F.lit(0), ...exact).cast("long"));
  // The weight ties each number to the rest of its row.
  const weight = F.col("hash")
    .divide(2 ** 32)
    .plus(1);
  const sums = fields.flatMap(({ column, type }) => {
    const weighted = F.when(isFinite(column), column.multiply(weight));
    return isFloating(type) ? [F.sum(weighted), F.sum(F.abs(weighted))] : [];
  });
  const [row] = await hashed
    .agg(F.count("*"), ...[F.sum("hash"), ...sums].map((total, index) => total.alias(`sum${index}`)))
    .collect();
  const [rows, hash, ...totals] = Object.values(row);
  const inexact = totals.flatMap((total, index) =>
    index % 2 === 0 ? [[Number(total), Number(totals[index + 1])] as const] : [],
  );
  return { names: fields.map(({ name }) => name), rows, exact: String(hash), inexact };
}

/** `first` is the outcome that it will be compared with. */
export async function outcomeOf(result: unknown, first?: Outcome): Promise<Outcome> {
  if (!(result instanceof DataFrame)) return { value: result };
  return { digest: await digestOf(result, first && "digest" in first ? first.digest.names : undefined) };
}

function canonical(value: unknown): string {
  if (typeof value === "number" && !Number.isInteger(value)) return String(Number(value.toPrecision(DIGITS)));
  if (typeof value === "number" || typeof value === "bigint") return String(value);
  if (Array.isArray(value)) return `[${value.map(canonical).join(", ")}]`;
  if (value instanceof Map || value instanceof Set) return `{${[...value].map(canonical).sort().join(", ")}}`;
  if (typeof value !== "object" || value === null || value instanceof Date)
    return inspect(value, { maxStringLength: null });
  const entries = Object.entries(value).map(([key, own]) => `${key}: ${canonical(own)}`);
  return `{ ${entries.sort().join(", ")} }`;
}

function valueDifference(a: unknown, b: unknown): string | undefined {
  const shown = (text = "nothing"): string => (text.length > 120 ? `${text.slice(0, 120)}…` : text);
  if (!Array.isArray(a) || !Array.isArray(b))
    return canonical(a) === canonical(b) ? undefined : `${shown(canonical(a))} against ${shown(canonical(b))}`;
  if (a.length !== b.length) return `${formatCount(a.length)} items against ${formatCount(b.length)}`;
  const [left, right] = [a, b].map((items) => items.map(canonical).sort());
  const at = left.findIndex((item, index) => item !== right[index]);
  return at < 0 ? undefined : `once sorted, they part at ${shown(left[at])} against ${shown(right[at])}`;
}

function digestDifference(a: Digest, b: Digest): string | undefined {
  if (a.names.length !== b.names.length) return `${a.names.length} columns against ${b.names.length}`;
  if (a.rows !== b.rows) return `${formatCount(a.rows)} rows against ${formatCount(b.rows)}`;
  const isClose = ([sum, scale]: Digest["inexact"][number], index: number): boolean =>
    sum === b.inexact[index]?.[0] || Math.abs(sum - b.inexact[index]?.[0]) <= scale / 10 ** DIGITS;
  return a.exact === b.exact && a.inexact.every(isClose)
    ? undefined
    : `both have ${formatCount(a.rows)} rows, but with other values or types`;
}

/** How two results differ, or undefined if they do not. The order of rows does not count. */
export function differenceOf(a: Outcome, b: Outcome): string | undefined {
  if ("digest" in a && "digest" in b) return digestDifference(a.digest, b.digest);
  return "value" in a && "value" in b ? valueDifference(a.value, b.value) : "one is a DataFrame, and the other is not";
}
