import fc from "fast-check";
import { vectorOf } from "../../lib/columns/build.js";
import { take } from "../../lib/columns/take.js";
import { toLong } from "../../lib/values/long.js";
import { parseType } from "../../lib/plan/sql/ddl.js";

export const longs = fc.oneof(
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  fc.bigInt(2n ** 53n - 3n, 2n ** 53n + 3n),
  fc.bigInt(-3n, 3n),
);
export const VALUES = {
  boolean: fc.boolean(),
  int: fc.integer(),
  long: longs.map(toLong),
  float: fc.float(),
  double: fc.oneof(fc.double(), fc.constantFrom(0, -0, NaN, 1)),
  string: fc.oneof(fc.string({ unit: "binary", maxLength: 6 }), fc.constantFrom("", "a", "😀", "～")),
};

const listOf = (element) => fc.array(fc.option(element), { maxLength: 3 });
/** Few elements, so that arrays often begin alike. */
const mostly =
  (...common) =>
  (element) =>
    fc.oneof(fc.constantFrom(...common), element);
export const ARRAYS = {
  "array<boolean>": listOf(VALUES.boolean),
  "array<int>": listOf(mostly(-1, 0, 9, 10)(VALUES.int)),
  "array<long>": listOf(VALUES.long),
  "array<float>": listOf(mostly(0, -0, NaN, -1)(VALUES.float)),
  "array<string>": listOf(mostly("", "\0", "a", "a\0")(VALUES.string)),
  "array<array<double>>": listOf(listOf(VALUES.double)),
  "array<array<string>>": listOf(listOf(VALUES.string)),
};
const ALL_VALUES = { ...VALUES, ...ARRAYS };

/** A column of the given length, picked from a few values so that it has repeats, unused entries and nulls. */
export const column = (length: number) =>
  fc.constantFrom(...Object.keys(ALL_VALUES)).chain((name) =>
    fc
      .tuple(
        fc.array(fc.option(ALL_VALUES[name]), { minLength: 1, maxLength: 40 }),
        fc.array(fc.nat(), { minLength: length, maxLength: length }),
      )
      .map(([pool, picks]) => {
        const type = parseType(name);
        const rows = Int32Array.from(picks, (pick) => pick % pool.length);
        return { type, values: Array.from(rows, (row) => pool[row]), vector: take(vectorOf(type, pool), rows) };
      }),
  );
export const table = fc
  .nat(60)
  .chain((length) =>
    fc.record({ length: fc.constant(length), columns: fc.array(column(length), { minLength: 1, maxLength: 3 }) }),
  );
