import fc from "fast-check";
import { vectorOf } from "../../lib/columns/build.js";
import { take } from "../../lib/columns/take.js";
import { toLong } from "../../lib/values/long.js";
import type { DataType } from "../../lib/values/types.js";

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

/** A column of the given length, picked from a few values so that it has repeats, unused entries and nulls. */
export const column = (length: number) =>
  fc.constantFrom(...Object.keys(VALUES)).chain((type: DataType) =>
    fc
      .tuple(
        fc.array(fc.option(VALUES[type]), { minLength: 1, maxLength: 40 }),
        fc.array(fc.nat(), { minLength: length, maxLength: length }),
      )
      .map(([pool, picks]) => {
        const rows = Int32Array.from(picks, (pick) => pick % pool.length);
        return { type, values: Array.from(rows, (row) => pool[row]), vector: take(vectorOf(type, pool), rows) };
      }),
  );
export const table = fc
  .nat(60)
  .chain((length) =>
    fc.record({ length: fc.constant(length), columns: fc.array(column(length), { minLength: 1, maxLength: 3 }) }),
  );
