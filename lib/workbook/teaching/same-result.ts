// Whether the variants of a comparison give the same result.
//
// Values and collected rows go to the row comparer. A DataFrame may be too large to collect, so one query reduces it to
// a digest: its row count, the sum of its rows' hashes, and a sum for each floating-point column. Sums do not depend on
// the order of rows.
import type { Column } from "../../api/column.js";
import { DataFrame } from "../../api/data-frame.js";
import * as F from "../../api/functions.js";
import { formatCount } from "../../insight/units.js";
import type { DataType } from "../../values/schema.js";
import { canonicalText, unmatchedRows, type Equality } from "../row-comparer.js";

/** Sums of floating-point numbers depend on the order of the additions, which depends on the partitions. */
const DIGITS = 9;

/** Two honest variants may give the same count as a number and as a bigint. */
const VARIANTS_EQUALITY: Equality = { digits: DIGITS, isStrict: false };

const LONGEST_VALUE_SHOWN = 120;

interface FloatSum {
  readonly sum: number;
  /** The sum of the absolute values, to which the rounding error is proportional. */
  readonly scale: number;
}

/** A DataFrame's rows in a few numbers, whatever their order. */
interface Digest {
  /** The columns' names, each with a number that tells two columns of one name apart. */
  readonly names: readonly string[];
  readonly rows: number;
  /** The sum of the rows' hashes, which leave out finite floating-point values. */
  readonly hashSum: string;
  /** One weighted sum for each floating-point column. */
  readonly floatSums: readonly FloatSum[];
}

interface DigestedColumn {
  readonly name: string;
  readonly type: DataType;
  /** Refers to the column by its position, since a join's result may have two columns of one name. */
  readonly column: Column;
}

export type Outcome = { readonly digest: Digest } | { readonly value: unknown };

const isFloating = (type: DataType): boolean => type === "double" || type === "float";

const isFinite = (column: Column): Column => F.abs(column).lt(Infinity);

/** The DataFrame's columns, in the order of the names in `order` if it has just those, and otherwise in its own. */
async function columnsOf(df: DataFrame, order?: readonly string[]): Promise<DigestedColumn[]> {
  const schema = await df.schema();
  const columns = schema.map(({ name, type }, position) => {
    const namesakesBefore = schema.slice(0, position).filter((other) => other.name === name).length;
    return { name: `${namesakesBefore} ${name}`, type, column: F.col(`c${position}`) };
  });
  if (order && columns.every(({ name }) => order.includes(name)))
    columns.sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
  return columns;
}

/** The part of a column that has to match exactly, and so goes into the row's hash. */
function exactPartOf({ column, type }: DigestedColumn): Column {
  // NaN and the infinities would swamp a sum, so they are hashed. Finite values are summed instead.
  if (isFloating(type)) return F.when(F.not(isFinite(column)), column.cast("double"));
  // An int and a long of one value have different hashes.
  return type === "int" ? column.cast("long") : column;
}

/** Runs one aggregation, so that no rows come to the driver. */
async function digestOf(df: DataFrame, order?: readonly string[]): Promise<Digest> {
  const columns = await columnsOf(df, order);
  const renamed = df.toDF(columns.map((_, position) => `c${position}`));

  // Spark's hash skips nulls, so (x, null) would hash as (null, x) does unless the places of the nulls are hashed too.
  const exactParts = columns.flatMap((each) => [each.column.isNull(), exactPartOf(each)]);
  const hashed = renamed.withColumn("hash", F.hash(F.lit(0), ...exactParts).cast("long"));

  // Each float is weighted by its row's hash, so that the sum changes when two rows swap their floats.
  const hashAsFraction = F.col("hash").divide(2 ** 32);
  const weight = hashAsFraction.plus(1);
  const floats = columns.filter(({ type }) => isFloating(type));
  const sums = floats.flatMap(({ column }, index) => {
    const weighted = F.when(isFinite(column), column.multiply(weight));
    return [F.sum(weighted).alias(`sum${index}`), F.sum(F.abs(weighted)).alias(`scale${index}`)];
  });

  const [totals] = await hashed.agg(F.count("*").alias("rows"), F.sum("hash").alias("hashSum"), ...sums).collect();
  return {
    names: columns.map(({ name }) => name),
    rows: totals.rows,
    hashSum: String(totals.hashSum),
    floatSums: floats.map((_, index) => ({
      sum: Number(totals[`sum${index}`]),
      scale: Number(totals[`scale${index}`]),
    })),
  };
}

/** What a variant's result is compared by. `first` is the outcome that it will be compared with. */
export async function outcomeOf(result: unknown, first?: Outcome): Promise<Outcome> {
  if (!(result instanceof DataFrame)) return { value: result };
  const order = first && "digest" in first ? first.digest.names : undefined;
  return { digest: await digestOf(result, order) };
}

const textOf = (value: unknown): string => canonicalText(value, VARIANTS_EQUALITY);

function shortened(text: string): string {
  return text.length > LONGEST_VALUE_SHOWN ? `${text.slice(0, LONGEST_VALUE_SHOWN)}…` : text;
}

function valueDifference(a: unknown, b: unknown): string | undefined {
  if (!Array.isArray(a) || !Array.isArray(b))
    return textOf(a) === textOf(b) ? undefined : `${shortened(textOf(a))} against ${shortened(textOf(b))}`;
  if (a.length !== b.length) return `${formatCount(a.length)} items against ${formatCount(b.length)}`;
  if (unmatchedRows(a, b, VARIANTS_EQUALITY).left.length === 0) return undefined;

  const left = a.map(textOf).sort();
  const right = b.map(textOf).sort();
  const at = left.findIndex((text, index) => text !== right[index]);
  return `once sorted, they part at ${shortened(left[at])} against ${shortened(right[at])}`;
}

function areClose(a: FloatSum, b: FloatSum | undefined): boolean {
  if (!b) return false;
  return a.sum === b.sum || Math.abs(a.sum - b.sum) <= a.scale / 10 ** DIGITS;
}

function digestDifference(a: Digest, b: Digest): string | undefined {
  if (a.names.length !== b.names.length) return `${a.names.length} columns against ${b.names.length}`;
  if (a.rows !== b.rows) return `${formatCount(a.rows)} rows against ${formatCount(b.rows)}`;
  const floatsAgree = a.floatSums.every((sum, index) => areClose(sum, b.floatSums[index]));
  if (a.hashSum === b.hashSum && floatsAgree) return undefined;
  return `both have ${formatCount(a.rows)} rows, but with other values or types`;
}

/** How two results differ, or undefined if they do not. The order of rows does not count. */
export function differenceOf(a: Outcome, b: Outcome): string | undefined {
  if ("digest" in a && "digest" in b) return digestDifference(a.digest, b.digest);
  return "value" in a && "value" in b ? valueDifference(a.value, b.value) : "one is a DataFrame, and the other is not";
}
