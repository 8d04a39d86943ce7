// The kernels for lists, against JavaScript's arrays.
import fc from "fast-check";
import { expect, test } from "vitest";
import { vectorOf } from "../../../lib/columns/build.js";
import { elementPositions, positionsOf, offsetsOf, ownersOf } from "../../../lib/columns/elements.js";
import { take } from "../../../lib/columns/take.js";
import { toValues } from "../../../lib/columns/vector.js";
import { equalityFor } from "../../../lib/functions/general/comparison.js";
import { definitionOf } from "../../../lib/functions/registry.js";
import { shortcutFor } from "../../../lib/operators/vectorized/index.js";
import { literal } from "../../../lib/plan/expression.js";
import { parseType } from "../../../lib/plan/sql/ddl.js";
import { comparatorFor, isFractional } from "../../../lib/values/type-traits.js";
import { arrayOf } from "../../../lib/values/types.js";
import { holds, KINDS, numbersBelow, upTo } from "../../support/kernels.js";
import { testSession } from "../../support/spark.js";

/** Lists of a few values, and one such value for each row. With `isPicked`, rows repeat some lists and skip others. */
const searches = fc.constantFrom(...Object.keys(KINDS)).chain((name) =>
  fc.array(KINDS[name], { minLength: 1, maxLength: 5 }).chain((few) => {
    const value = fc.constantFrom(...few, null);
    const lists = fc.array(fc.option(fc.array(value, { maxLength: 20 })), { minLength: 1, size: "medium" });
    return fc.tuple(lists, fc.boolean(), fc.constantFrom(0, 1, 30)).map(([all, isPicked, count]) => {
      const type = parseType(name);
      const whole = vectorOf(arrayOf(type), all);
      const vector = isPicked ? take(whole, numbersBelow(all.length, count, count)) : whole;
      const wanted = upTo(vector.length).map((row) => few[row % (few.length + 1)] ?? null);
      return { type, vector, wanted: vectorOf(type, wanted) };
    });
  }),
);

test("the elements of lists are found with their rows and indexes", () =>
  holds(searches, ({ vector }) => {
    const lists = toValues(vector).map((list) => list ?? []);
    const { offsets, positions } = elementPositions(vector);
    expect(toValues(take(vector.entries.elements, positions))).toEqual(lists.flat());
    expect([...ownersOf(offsets)]).toEqual(lists.flatMap((list, row) => list.map(() => row)));
    expect([...positionsOf(offsets)]).toEqual(lists.flatMap((list) => upTo(list.length)));
    expect([...offsetsOf(ownersOf(offsets), lists.length)]).toEqual([...offsets]);
  }));

function best(list, compare) {
  return list.filter((item) => item !== null).sort(compare)[0] ?? null;
}

test("arrays are searched as JavaScript's are", () =>
  holds(searches, ({ type, vector, wanted }) => {
    const equals = equalityFor(type);
    const compare = comparatorFor(type);
    const positionIn = (list, value) => (value === null ? null : list.findIndex((item) => equals(item, value)) + 1);
    const plain = {
      size: (list) => list.length,
      array_position: positionIn,
      array_contains: (list, value) =>
        value === null ? null : positionIn(list, value) > 0 || (list.includes(null) ? null : false),
      array_min: (list) => best(list, compare),
      array_max: (list) => best(list, (a, b) => compare(b, a)),
    };
    const values = toValues(wanted);
    for (const [name, answer] of Object.entries(plain)) {
      const evaluate = definitionOf(name).forVectors({ mode: "ansi" }, [() => vector, () => wanted]);
      const expected = toValues(vector).map((list, row) => list && answer(list, values[row]));
      expect(toValues(evaluate({ length: vector.length })), name).toEqual(expected);
    }
  }));

test("arrays are sorted and rid of repeats as their row functions do it", () =>
  holds(searches, ({ type, vector }) => {
    for (const [name, ...flags] of [
      ["array_sort()"],
      ["sort_array", true],
      ["sort_array", false],
      ["array_distinct"],
    ]) {
      const call = {
        kind: "call",
        name,
        type: vector.type,
        args: [{}, ...flags.map((flag) => literal(flag, "boolean"))],
      };
      const shortcut = shortcutFor(call);
      if (name === "array_distinct" && isFractional(type)) continue;
      const ofRow = definitionOf(name).forRow(call);
      const expected = toValues(vector).map((list) => list && ofRow(list, ...flags));
      expect(toValues(shortcut([vector], vector.length)), name).toEqual(expected);
    }
  }));

const spark = testSession();

test.each(["posexplode", "posexplode_outer"])(
  "%s goes on from batch to batch, within a row or after one",
  async (name) => {
    const sizes = [32_767, 0, 0, 70_000, 1, 28_301, 0, 3];
    const lists = spark
      .range(0, sizes.length, 1, 1)
      .selectExpr("id", `slice(sequence(1, 70000), 1, array(${sizes})[id]) AS list`);
    const found = await lists
      .selectExpr("id", `${name}(list)`)
      .groupBy("id")
      .agg({ "*": "count", pos: "sum", col: "sum" })
      .orderBy("id")
      .collect();
    const expected = sizes.flatMap((size, id) => {
      if (size > 0) return [[id, size, (size * (size - 1)) / 2, (size * (size + 1)) / 2]];
      return name.endsWith("outer") ? [[id, 1, null, null]] : [];
    });
    expect(found.map(Object.values)).toEqual(expected);
  },
);
