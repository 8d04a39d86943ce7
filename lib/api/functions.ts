import { parseType } from "../plan/sql/ddl.js";
import { parseExpression } from "../plan/sql/expression-parser.js";
import { newSeed } from "../plan/syntax.js";
import { requireText } from "./arguments.js";
import { callOf, Column, columnSyntax, valueSyntax, type ColumnOrName, type ColumnOrValue } from "./column.js";
import { shipFunction } from "./ship-function.js";

// Exported as `F`, with the names and argument order of pyspark.sql.functions.

type Numeric = ColumnOrName | number;
type OfOne = (column: ColumnOrName) => Column;
type OfTwo<T = ColumnOrName> = (first: T, second: T) => Column;
type OfMany = (...columns: ColumnOrName[]) => Column;

/** Strings among `args` name columns, and anything else is a constant. */
function apply(name: string, ...args: (ColumnOrValue | undefined)[]): Column {
  const given = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1) as ColumnOrValue[];
  return callOf(
    name,
    given.map((arg) => (typeof arg === "string" ? columnSyntax(arg) : valueSyntax(arg))),
  );
}

const ofOne =
  (name: string): OfOne =>
  (column) =>
    callOf(name, [columnSyntax(column)]);
const ofTwo =
  (name: string): OfTwo<Numeric> =>
  (first, second) =>
    apply(name, first, second);
const ofMany =
  (name: string): OfMany =>
  (...columns) =>
    callOf(name, columns.map(columnSyntax));
const text = (value: Column | string | undefined): Column | undefined => (value === undefined ? undefined : lit(value));
const withFormat =
  (name: string) =>
  (column: ColumnOrName, format?: string): Column =>
    apply(name, column, text(format));

// Columns and constants

export const col = (name: string): Column => new Column(columnSyntax(requireText(name, "A column's name")));
/** A whole number is an int, or a long if it is too large or is a bigint. Any other number is a double. */
export const lit = (value: ColumnOrValue): Column => new Column(valueSyntax(value));
export const expr = (sql: string): Column =>
  new Column({ ...parseExpression(requireText(sql, "A SQL expression")), sql });

// Sort orders

const column = (given: ColumnOrName): Column => new Column(columnSyntax(given));
export const asc: OfOne = (key) => column(key).asc();
export const asc_nulls_first: OfOne = (key) => column(key).asc_nulls_first();
export const asc_nulls_last: OfOne = (key) => column(key).asc_nulls_last();
export const desc: OfOne = (key) => column(key).desc();
export const desc_nulls_first: OfOne = (key) => column(key).desc_nulls_first();
export const desc_nulls_last: OfOne = (key) => column(key).desc_nulls_last();

// Aggregates

export const count = ofOne("count");
export const countDistinct: OfMany = (...columns) => callOf("count", columns.map(columnSyntax), true);
export const count_distinct = countDistinct;
/** An estimate within about `relativeError`, 5% by default, that shuffles a small sketch instead of the values. */
export const approx_count_distinct = (values: ColumnOrName, relativeError?: number): Column =>
  apply("approx_count_distinct", values, relativeError);
export const collect_list = ofOne("collect_list");
export const collect_set = ofOne("collect_set");
export const count_if = ofOne("count_if");
export const sum = ofOne("sum");
export const sum_distinct: OfOne = (values) => callOf("sum", [columnSyntax(values)], true);
export const avg = ofOne("avg");
export const mean = avg;
export const min = ofOne("min");
export const max = ofOne("max");
export const min_by: OfTwo = ofTwo("min_by");
export const max_by: OfTwo = ofTwo("max_by");
export const first = (values: ColumnOrName, ignoreNulls = false): Column => apply("first", values, ignoreNulls);
export const last = (values: ColumnOrName, ignoreNulls = false): Column => apply("last", values, ignoreNulls);
export const bool_and = ofOne("bool_and");
export const bool_or = ofOne("bool_or");
export const stddev = ofOne("stddev");
export const stddev_pop = ofOne("stddev_pop");
export const stddev_samp = ofOne("stddev_samp");
export const variance = ofOne("variance");
export const var_pop = ofOne("var_pop");
export const var_samp = ofOne("var_samp");

// Window functions. Each needs `.over(window)`, which an aggregate can take too.

export const row_number = (): Column => apply("row_number");
export const rank = (): Column => apply("rank");
export const dense_rank = (): Column => apply("dense_rank");
export const percent_rank = (): Column => apply("percent_rank");
export const cume_dist = (): Column => apply("cume_dist");
export const ntile = (tiles: number): Column => apply("ntile", tiles);
export const lag = (values: ColumnOrName, offset = 1, fallback: ColumnOrValue = null): Column =>
  apply("lag", values, offset, lit(fallback));
export const lead = (values: ColumnOrName, offset = 1, fallback: ColumnOrValue = null): Column =>
  apply("lead", values, offset, lit(fallback));
export const nth_value = (values: ColumnOrName, position: number, ignoreNulls = false): Column =>
  apply("nth_value", values, position, ignoreNulls);

// Arrays

export const array = ofMany("array");
export const size = ofOne("size");
export const split = (source: ColumnOrName, pattern: Column | string, limit?: number): Column =>
  apply("split", source, lit(pattern), limit);
/** Counts from 0, and gives null past the end. */
export const get = ofTwo("get");
/** Counts from 1, or back from -1. */
export const element_at = ofTwo("element_at");
export const try_element_at = ofTwo("try_element_at");
export const array_contains = (list: ColumnOrName, value: ColumnOrValue): Column =>
  apply("array_contains", list, lit(value));
export const array_distinct = ofOne("array_distinct");
export const array_min = ofOne("array_min");
export const array_max = ofOne("array_max");
export const array_join = (list: ColumnOrName, separator: string): Column => apply("array_join", list, lit(separator));
export const sort_array = (list: ColumnOrName, ascending = true): Column => apply("sort_array", list, ascending);
export const explode = ofOne("explode");
export const explode_outer = ofOne("explode_outer");
export const posexplode = ofOne("posexplode");
export const posexplode_outer = ofOne("posexplode_outer");

// Conditions and nulls

export const not = ofOne("not");
export const when = (condition: Column, value: ColumnOrValue): Column => apply("when", lit(condition), lit(value));
export const coalesce = ofMany("coalesce");
export const nvl: OfTwo = ofTwo("nvl");
export const ifnull: OfTwo = ofTwo("ifnull");
export const nvl2 = (tested: ColumnOrName, ifPresent: ColumnOrName, ifNull: ColumnOrName): Column =>
  apply("nvl2", tested, ifPresent, ifNull);
export const nullif: OfTwo = ofTwo("nullif");
export const nanvl: OfTwo = ofTwo("nanvl");
export const isnull = ofOne("isnull");
export const isnotnull = ofOne("isnotnull");
export const isnan = ofOne("isnan");
export const greatest = ofMany("greatest");
export const least = ofMany("least");

// Maths

export const abs = ofOne("abs");
export const negative = ofOne("negative");
export const ceil = ofOne("ceil");
export const floor = ofOne("floor");
export const round = (values: ColumnOrName, scale?: number): Column => apply("round", values, scale);
export const bround = (values: ColumnOrName, scale?: number): Column => apply("bround", values, scale);
export const signum = ofOne("signum");
export const sqrt = ofOne("sqrt");
export const cbrt = ofOne("cbrt");
export const exp = ofOne("exp");
export const ln = ofOne("ln");
/** The natural logarithm of one argument. With two, the first is the base. */
export const log = (first: Numeric, second?: ColumnOrName): Column =>
  second === undefined
    ? apply("ln", first)
    : apply(
        "log",
        typeof first === "number" ? new Column({ kind: "literal", type: "double", value: first }) : first,
        second,
      );
export const log10 = ofOne("log10");
export const log2 = ofOne("log2");
export const log1p = ofOne("log1p");
export const pow = ofTwo("power");
export const pmod = ofTwo("pmod");
export const sin = ofOne("sin");
export const cos = ofOne("cos");
export const tan = ofOne("tan");
export const asin = ofOne("asin");
export const acos = ofOne("acos");
export const atan = ofOne("atan");
export const atan2 = ofTwo("atan2");
export const degrees = ofOne("degrees");
export const radians = ofOne("radians");
/** With a seed, the same numbers as Spark draws for the same partitions. */
export const rand = (seed: number | bigint = newSeed()): Column => apply("rand", seed);
export const randn = (seed: number | bigint = newSeed()): Column => apply("randn", seed);
export const try_add = ofTwo("try_add");
export const try_subtract = ofTwo("try_subtract");
export const try_multiply = ofTwo("try_multiply");
export const try_divide = ofTwo("try_divide");

// Strings. Positions count from 1.

export const upper = ofOne("upper");
export const lower = ofOne("lower");
export const initcap = ofOne("initcap");
export const length = ofOne("length");
export const octet_length = ofOne("octet_length");
export const ascii = ofOne("ascii");
export const trim = ofOne("trim");
export const ltrim = ofOne("ltrim");
export const rtrim = ofOne("rtrim");
export const reverse = ofOne("reverse");
export const concat = ofMany("concat");
export const concat_ws = (separator: string, ...columns: ColumnOrName[]): Column =>
  apply("concat_ws", lit(separator), ...columns);
export const substring = (source: ColumnOrName, position: Numeric, length: Numeric): Column =>
  apply("substring", source, position, length);
export const substring_index = (source: ColumnOrName, delimiter: string, count: number): Column =>
  apply("substring_index", source, lit(delimiter), count);
export const split_part = (source: ColumnOrName, delimiter: ColumnOrName, part: Numeric): Column =>
  apply("split_part", source, delimiter, part);
export const left = ofTwo("left");
export const right = ofTwo("right");
export const lpad = (source: ColumnOrName, width: Column | number, pad: Column | string): Column =>
  apply("lpad", source, width, text(pad));
export const rpad = (source: ColumnOrName, width: Column | number, pad: Column | string): Column =>
  apply("rpad", source, width, text(pad));
export const repeat = ofTwo("repeat");
export const replace = (source: ColumnOrName, search: ColumnOrName, replacement?: ColumnOrName): Column =>
  apply("replace", source, search, replacement);
export const translate = (source: ColumnOrName, from: string, to: string): Column =>
  apply("translate", source, lit(from), lit(to));
export const instr = (source: ColumnOrName, part: Column | string): Column => apply("instr", source, lit(part));
export const locate = (part: string, source: ColumnOrName, position?: number): Column =>
  apply("locate", lit(part), source, position);
export const contains: OfTwo = ofTwo("contains");
export const startswith: OfTwo = ofTwo("startswith");
export const endswith: OfTwo = ofTwo("endswith");
export const regexp_extract = (source: ColumnOrName, pattern: string, group: number): Column =>
  apply("regexp_extract", source, lit(pattern), group);
export const regexp_replace = (source: ColumnOrName, pattern: Column | string, replacement: Column | string): Column =>
  apply("regexp_replace", source, lit(pattern), lit(replacement));

// Dates and timestamps, in UTC

export const to_date = withFormat("to_date");
export const try_to_date = withFormat("try_to_date");
export const to_timestamp = withFormat("to_timestamp");
export const try_to_timestamp = (source: ColumnOrName, format?: ColumnOrName): Column =>
  apply("try_to_timestamp", source, format);
export const unix_timestamp = withFormat("unix_timestamp");
export const from_unixtime = withFormat("from_unixtime");
export const timestamp_seconds = ofOne("timestamp_seconds");
export const date_format: (date: ColumnOrName, format: string) => Column = withFormat("date_format");
export const trunc: (date: ColumnOrName, unit: string) => Column = withFormat("trunc");
export const date_trunc = (unit: string, timestamp: ColumnOrName): Column => apply("date_trunc", lit(unit), timestamp);
export const make_date = (year: Numeric, month: Numeric, day: Numeric): Column => apply("make_date", year, month, day);
export const year = ofOne("year");
export const quarter = ofOne("quarter");
export const month = ofOne("month");
export const weekofyear = ofOne("weekofyear");
export const day = ofOne("day");
export const dayofmonth = ofOne("dayofmonth");
export const dayofweek = ofOne("dayofweek");
export const weekday = ofOne("weekday");
export const dayofyear = ofOne("dayofyear");
export const hour = ofOne("hour");
export const minute = ofOne("minute");
export const second = ofOne("second");
export const last_day = ofOne("last_day");
export const date_add = ofTwo("date_add");
export const date_sub = ofTwo("date_sub");
export const add_months = ofTwo("add_months");
export const datediff: OfTwo = ofTwo("datediff");
export const months_between = (end: ColumnOrName, start: ColumnOrName, roundOff = true): Column =>
  apply("months_between", end, start, roundOff);

// Where rows are

/** Spark's Murmur3 hash. A shuffle by key sends a row to partition `pmod(hash(keys), count)`. */
export const hash = ofMany("hash");
export const xxhash64 = ofMany("xxhash64");
export const spark_partition_id = (): Column => apply("spark_partition_id");
export const monotonically_increasing_id = (): Column => apply("monotonically_increasing_id");

/** Asks the next join to send this DataFrame whole to every executor. */
export const broadcast = <Frame extends { hint(name: string): Frame }>(df: Frame): Frame => df.hint("broadcast");

/**
 * Makes a column function of your own, which runs in the executors on each row. It cannot see variables from outside itself:
 * pass what it needs in `values`, which it gets as its last argument.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- column types are known only at run time
export function udf(fn: (...args: any[]) => unknown, returnType = "string", values: object = {}): OfMany {
  const type = parseType(requireText(returnType, "A UDF's type"));
  const shipped = shipFunction(fn, { ...values }, (name) => `F.udf((value, { ${name} }) => ..., type, { ${name} })`);
  return (...columns) => new Column({ kind: "udf", fn: shipped, type, args: columns.map(columnSyntax) });
}
