// Columns of every type that a file can hold, with values at the edges of what the kernels spell and parse.
import fc from "fast-check";
import { vectorOf } from "../../lib/columns/build.js";
import { take } from "../../lib/columns/take.js";
import { parseType } from "../../lib/plan/sql/ddl.js";
import { toLong } from "../../lib/values/long.js";
import { longs } from "./columns.js";
import { numbersBelow } from "./kernels.js";

const upToDigits = (most) =>
  fc
    .integer({ min: 1, max: most })
    .chain((count) => fc.bigInt(1n - 10n ** BigInt(count), 10n ** BigInt(count) - 1n))
    .map(toLong);
const scaled = fc
  .tuple(upToDigits(19), fc.integer({ min: -25, max: 8 }))
  .map(([digits, power]) => +`${digits}e${power}`);
const doubles = fc.oneof(
  { arbitrary: scaled, weight: 5 },
  fc.double(),
  fc.integer({ min: -30, max: 60 }).map((power) => 2 ** power),
  fc.constantFrom(0, -0, NaN, -Infinity, 1e7, 1e-3, 9999999.999999998, 0.1 + 0.2),
);
const FIRST_DAY = -719_162;
const LAST_DAY = 2_932_896;
const days = fc.oneof(fc.integer({ min: FIRST_DAY - 2, max: LAST_DAY + 2 }), fc.integer({ min: -800, max: 20_000 }));
const timestamps = fc
  .tuple(days, fc.nat(86_399), fc.oneof(fc.nat(999_999), fc.constantFrom(0, 500_000, 1000)))
  .map(([day, second, micros]) => toLong((BigInt(day) * 86_400n + BigInt(second)) * 1_000_000n + BigInt(micros)));
export const strings = fc
  .array(fc.constantFrom(..."a ,;|#\"'\\/\n\r\t\0\x1f\x7fé€😀", "plain words, long enough"), { maxLength: 5 })
  .map((parts) => parts.join(""));

export const LEAVES = {
  void: fc.constant(null),
  boolean: fc.boolean(),
  tinyint: fc.integer({ min: -128, max: 127 }),
  int: fc.integer(),
  long: fc.oneof(longs.map(toLong), upToDigits(18), fc.constant(-(2n ** 63n))),
  float: doubles.map(Math.fround),
  double: doubles,
  "decimal(5,0)": upToDigits(5),
  "decimal(15,2)": upToDigits(15),
  "decimal(18,18)": upToDigits(18),
  "decimal(25,8)": upToDigits(25),
  "decimal(38,20)": upToDigits(38),
  date: days,
  timestamp: timestamps,
  timestamp_ntz: timestamps,
  string: strings,
  binary: fc.string({ unit: fc.constantFrom("\0", "a", "\x80", "\xff"), maxLength: 4 }),
  "interval year to month": fc.integer({ min: -500, max: 500 }),
};

const orNull = (values) => fc.option(values, { freq: 6 });
const listOf = (items) => fc.array(orNull(items), { maxLength: 3 });
const mapOf = (values) => fc.array(fc.tuple(strings, orNull(values)), { maxLength: 3 });
const structOf = (...fields) => fc.tuple(...fields.map(orNull));

export const NESTED = {
  "array<double>": listOf(doubles),
  "array<array<string>>": listOf(listOf(strings)),
  "struct<a: date, b: struct<c: string, d: decimal(25,8)>>": structOf(days, structOf(strings, upToDigits(25))),
  "array<struct<a: boolean, b: array<int>>>": listOf(structOf(fc.boolean(), listOf(fc.integer()))),
  "map<string, array<timestamp>>": mapOf(listOf(timestamps)),
};

/** A batch of columns of these types. Half of them pick their rows from a dictionary that has unused entries. */
export function batchesOf(kinds) {
  const pool = fc
    .constantFrom(...Object.keys(kinds))
    .chain((name) => fc.tuple(fc.constant(parseType(name)), fc.array(orNull(kinds[name]), { minLength: 1 })));
  return fc.tuple(fc.array(pool, { minLength: 1, maxLength: 6 }), fc.nat(20), fc.nat()).map(([pools, length, seed]) => {
    const columns = pools.map(([type, values], index) => {
      const rows = numbersBelow(values.length, length, seed + index);
      const picked = Array.from(rows, (row) => values[row]);
      return (seed + index) % 2 ? take(vectorOf(type, values), rows) : vectorOf(type, picked);
    });
    return { length, columns, fields: columns.map(({ type }, index) => ({ name: `c${index}`, type, nullable: true })) };
  });
}

/** Up to three edits, each of which cuts a few characters out of a text and puts one of the `pieces` there. */
export function damage(pieces) {
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom("", ...pieces));
  const apply = (text, [place, cut, piece]) => {
    const at = place % (text.length + 1);
    return text.slice(0, at) + piece + text.slice(at + cut);
  };
  return fc.array(edit, { maxLength: 3 }).map((edits) => (text) => edits.reduce(apply, text));
}

/** The lines as a run of records. */
export function recordsOf(lines) {
  const sizes = lines.map((line) => Buffer.byteLength(line));
  const starts = new Int32Array(lines.length);
  for (let row = 1; row < lines.length; row++) starts[row] = starts[row - 1] + sizes[row - 1] + 1;
  const ends = starts.map((start, row) => start + sizes[row]);
  return { path: "lines", encoding: "utf-8", offset: 0, text: Buffer.from(lines.join("\n")), starts, ends };
}
