import { describe, expect, test } from "vitest";
import { alias, attribute, ascending, literal, type Expression } from "../../lib/plan/expression.js";
import { expressionsOf, filter, mapExpressions, project, type LogicalPlan } from "../../lib/plan/logical.js";
import type { PhysicalPlan } from "../../lib/plan/physical.js";
import { logicalShape, physicalShape } from "../../lib/plan/shape.js";
import { dataText } from "../../lib/plan/tables/canonical.js";
import { childrenOf } from "../../lib/plan/tree.js";

const column = (name: string, id: number) => attribute({ name, type: "long", nullable: false }, id);
const id = column("id", 1);
const range = (output = id) =>
  ({ kind: "Range", bounds: { start: 0, end: 9, step: 1 }, partitions: 2, output: [output] }) as const;
const call = (name: string, ...args: Expression[]): Expression => ({
  kind: "call",
  name,
  args,
  type: "boolean",
  nullable: false,
  mode: "ansi",
});
const selecting = (expression: Expression) => project([alias(expression, "x", 9)], range());

test("a kind of node that no table has is refused, and not taken for a leaf", () => {
  expect(() => childrenOf({ kind: "Subquery", child: range() } as never)).toThrow(
    /no plan table has a row for Subquery/i,
  );
});

test("a node's expressions are those that a rule may rewrite, and not the columns that it makes", () => {
  const [one, two] = [1, 2].map((value) => literal(value, "long"));
  const expand: LogicalPlan = { kind: "Expand", projections: [[one], [id]], output: [column("x", 2)], child: range() };
  expect(expressionsOf(expand)).toEqual([one, id]);
  expect(mapExpressions(expand, (part) => part)).toBe(expand);
  expect(mapExpressions(expand, () => two)).toEqual({ ...expand, projections: [[two], [two]] });
});

describe("a shape", () => {
  test("does not depend on names, ids, the order of fields or who asked for a step", () => {
    const other = column("other", 7);
    const first: LogicalPlan = { kind: "Sort", orders: [ascending(id)], global: true, origin: "user", child: range() };
    const second: LogicalPlan = { child: range(other), global: true, orders: [ascending(other)], kind: "Sort" };
    expect(logicalShape(first)).toBe(logicalShape(second));
  });

  test("differs between plans that may give different rows", () => {
    const sum = { kind: "aggregate", name: "sum", args: [id], type: "long", nullable: true, mode: "ansi" } as const;
    const sort = (order: object, global = true): LogicalPlan => ({
      kind: "Sort",
      orders: [{ ...ascending(id), ...order }],
      global,
      child: range(),
    });
    const texts = (...values: string[]) => call("concat", ...values.map((value) => literal(value, "string")));
    const plans = [
      range(),
      { ...range(), partitions: 3 },
      ...[0, -0, NaN, Infinity, null].map((value) => selecting(literal(value, "double"))),
      ...["null", null].map((value) => selecting(literal(value, "string"))),
      selecting(literal(0, "int")),
      selecting(texts("a", "b")),
      selecting(texts('a"),literal:string("b')),
      selecting({ ...sum, distinct: false }),
      selecting({ ...sum, distinct: true }),
      selecting({ ...sum, distinct: false, mode: "try" }),
      selecting({ ...sum, distinct: false, filter: call("isnull", id) }),
      filter(call("<", id, literal(1, "long")), range()),
      filter(call("<", literal(1, "long"), id), range()),
      sort({}),
      sort({}, false),
      sort({ ascending: false }),
      sort({ nullsFirst: false }),
    ];
    expect(new Set(plans.map(logicalShape)).size).toBe(plans.length);
  });

  test("of an exchange depends on where it sends rows, and not on its id or its reason", () => {
    const exchange = (fields: object): PhysicalPlan => ({
      kind: "Exchange",
      id: 1,
      partitioning: { kind: "hash", keys: [id], count: 4 },
      origin: "REPARTITION_BY_NUM",
      reason: { kind: "repartition", origin: "user" },
      child: range(),
      ...fields,
    });
    const shape = physicalShape(exchange({}));
    expect(physicalShape(exchange({ id: 2, reason: { kind: "repartition", origin: "optimizer" } }))).toBe(shape);
    expect(physicalShape(exchange({ partitioning: { kind: "hash", keys: [id], count: 5 } }))).not.toBe(shape);
    expect(physicalShape(exchange({ partitioning: { kind: "roundRobin", count: 4 } }))).not.toBe(shape);
  });
});

test("plain data has the same text only if it is the same", () => {
  const values = [["a,b"], ["a", "b"], "1", 1, null, "null", [], {}, { a: "b" }, { "a:b": "" }, [undefined, 1], [1]];
  expect(new Set(values.map(dataText)).size).toBe(values.length);
  expect(dataText({ a: 1, b: 2, c: undefined })).toBe(dataText({ b: 2, a: 1 }));
});
