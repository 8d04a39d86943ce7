import { from, table } from "arquero";
import { hash, MiniFrame, partitionOf } from "shufflebook/miniature";
import { describe, expect, test, vi } from "vitest";

const frameOf = (...partitions) => MiniFrame.fromPartitions(partitions.map((rows) => from(rows)));
const rowsOf = (frame) => frame.toArquero().objects();
const cars = () => frameOf([{ state: "NY", id: 1 }], [{ state: "NJ", id: 2 }]);

test("the hash is Spark's", () => {
  // SELECT hash('Spark'), hash(1L), hash(NULL)
  expect([hash("Spark"), hash(1), hash(null)]).toEqual([228093765, -1712319331, 42]);
});

test("nothing runs before an action, and a cache runs its steps once until it is dropped", () => {
  const change = vi.fn((partition) => partition);
  const cached = cars().mapInArquero(change);
  const report = cached.repartition(2, "state");
  cached.cache();
  report.explainString();
  expect(change).not.toHaveBeenCalled();

  expect([report.run().rowsRead, report.run().rowsRead]).toEqual([2, 0]);
  expect(change).toHaveBeenCalledTimes(2);
  cached.unpersist();
  expect(report.run().rowsRead).toBe(2);
});

test("the plan shows each step, and an Exchange only on the side that needs one", () => {
  const names = MiniFrame.fromPartitions([table({ state: ["NY"], name: ["New York"] })], "names");
  expect(cars().bucketBy(4, "state").join(names.cache(), "state").coalesce(2).explainString()).toBe(`== Physical Plan ==
Coalesce 2
+- ShuffledHashJoin [state], Inner
   :- Filter isnotnull(state)
   :  +- Scan Bucketed: true, 4 buckets by state
   +- Exchange hashpartitioning(state, 4)
      +- Filter isnotnull(state)
         +- InMemoryTableScan
            +- Scan names`);
});

test("a filter keeps the buckets, and a function that might change the key does not", () => {
  const bucketed = cars().bucketBy(4, "state");
  const names = frameOf([{ state: "NY", name: "New York" }]).bucketBy(4, "state");
  const movedBy = (side) => side.join(names, "state").run().rowsMoved;
  expect(movedBy(bucketed.filter(() => true))).toBe(0);
  expect(movedBy(bucketed.mapInArquero((partition) => partition))).toBe(2);
});

describe("where Arquero differs from SQL", () => {
  test("a first partition with no columns loses no rows", () => {
    expect(rowsOf(frameOf([], [{ id: 1 }]).coalesce(1))).toEqual([{ id: 1 }]);
  });

  test("a pending filter, sort or grouping is applied first", () => {
    const pending = table({ id: [3, 1, 2] })
      .filter("row => row.id !== 2")
      .orderby("id")
      .groupby("id");
    const frame = MiniFrame.fromPartitions([pending, pending]).coalesce(1);
    expect(frame.toArquero().array("id")).toEqual([1, 3, 1, 3]);
    expect(frame.toArquero().isGrouped()).toBe(false);
  });

  test("keys of two columns are not confused, 1 matches 1n, and null matches nothing", () => {
    const left = frameOf([
      { a: 'x"|"y', b: "z", n: 1 },
      { a: "x", b: undefined, n: 1 },
    ]);
    const right = frameOf([
      { a: "x", b: 'y"|"z', n: 1n },
      { a: "x", b: undefined, n: 1n },
      { a: 'x"|"y', b: "z", n: 1n },
    ]);
    expect(rowsOf(left.broadcastJoin(right, ["a", "b", "n"]))).toEqual([{ a: 'x"|"y', b: "z", n: 1 }]);
  });

  test("odd column names keep their order and stay text", () => {
    const names = ['a"]; b', "2016", "constructor", "1"];
    const tableWith = (columns) => table(new Map(columns.map((name) => [name, [name]])));
    const other = MiniFrame.fromPartitions([tableWith([names[0], "0"])]);
    const joined = MiniFrame.fromPartitions([tableWith(names)])
      .join(other, names[0], 2)
      .toArquero();
    expect(joined.columnNames()).toEqual([...names, "0"]);
    expect(joined.columnNames().map((name) => joined.get(name))).toEqual([...names, "0"]);
  });
});

test.each([
  [
    'The column "k" holds NaN',
    () =>
      frameOf([{ k: NaN }])
        .repartition(2, "k")
        .run(),
  ],
  ['The column "k" holds 1.5', () => frameOf([{ k: 1.5 }]).bucketBy(2, "k")],
  ['The column "k" holds an array', () => frameOf([{ k: [1] }]).bucketBy(2, "k")],
  ['The column "k" holds an array, object or invalid date', () => frameOf([{ k: new Date(NaN) }]).bucketBy(2, "k")],
  ["A key holds 9223372036854775808", () => hash(2n ** 63n)],
  [
    '"id" mixes whole number with text',
    () =>
      cars()
        .join(frameOf([{ id: "1" }]), "id", 2)
        .run(),
  ],
  ['no column "State" among: state, id', () => cars().broadcastJoin(cars(), "State").run()],
  ['Both sides of the join have a column "id"', () => cars().broadcastJoin(cars(), "state").run()],
  ["The other side of a join must be a MiniFrame", () => cars().join(table({ id: [1] }), "id")],
  ['whole number from 1 up, not "state"', () => cars().repartition("state", 2)],
  ["whole number from 1 up, not 0", () => cars().coalesce(0)],
  ["at least one key", () => cars().repartition(2)],
  ["in an array", () => partitionOf("NY", 2)],
  ["Partition 1 has the columns [b], not [a]", () => frameOf([{ a: 1 }], [{ b: 1 }])],
  ["Partition 0 is not an Arquero table", () => MiniFrame.fromPartitions([[{ a: 1 }]])],
  ["one Arquero table or more", () => MiniFrame.fromPartitions([])],
  ["is reserved", () => frameOf([{ __scratch: 1 }])],
])("refuses bad input: %s", (message, misuse) => {
  expect(misuse).toThrow(message);
});
