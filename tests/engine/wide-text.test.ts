// An operator that can spill does so before a column of text outgrows a vector, however much memory it has.
// The limit is lowered here, since the real one is most of a gigabyte.
import { expect, test, vi } from "vitest";
import { vectorOf } from "../../lib/columns/build.js";
import { toValues } from "../../lib/columns/vector.js";
import { hashAggregate } from "../../lib/operators/hash-aggregate.js";
import { TaskMemory } from "../../lib/operators/memory/task-memory.js";
import { gather, streamOf } from "../../lib/operators/memory/streams.js";
import { sort } from "../../lib/operators/sort.js";
import { ascending } from "../../lib/plan/expression.js";
import { testFolder } from "../support/spark.js";

vi.mock("../../lib/columns/capacity.js", async (original) => ({
  ...(await original<object>()),
  MOST_TEXT_BEFORE_SPILLING: 25_000,
}));

const folder = testFolder();
const column = { kind: "attribute", id: 1, name: "s", type: "string", nullable: true } as const;
const texts = Array.from({ length: 100 }, (_, row) => String((row * 37) % 50).padEnd(1000, "x"));

async function run(operator) {
  const counters = { memoryBytesSpilled: 0, diskBytesSpilled: 0, peakExecutionMemory: 0 };
  const memory = new TaskMemory({ totalBytes: 2 ** 40, grant: () => 2 ** 40 }, [folder.path()], "task", counters);
  const batches = Array.from({ length: 10 }, (_, index) => ({
    length: 10,
    columns: [vectorOf("string", texts.slice(10 * index, 10 * index + 10))],
  }));
  const result = await gather(operator({ batches: streamOf(batches), columns: [column], partitionId: 0 }, memory));
  return { values: result.flatMap(({ columns }) => toValues(columns[0])), spilled: counters.diskBytesSpilled };
}

test("a sort spills", async () => {
  const { values, spilled } = await run((input, memory) => sort(input, [ascending(column)], memory));
  expect(values).toEqual(texts.toSorted());
  expect(spilled).toBeGreaterThan(100_000);
});

test("an aggregate spills", async () => {
  const plan = { keys: [column], steps: [], columns: [column] };
  const { values, spilled } = await run((input, memory) => hashAggregate(input, plan, memory));
  expect(values).toEqual([...new Set(texts)].sort());
  expect(spilled).toBeGreaterThan(50_000);
});
