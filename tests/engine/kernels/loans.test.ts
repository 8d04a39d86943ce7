import { execFileSync } from "node:child_process";
import { tmpdir } from "node:os";
import fc from "fast-check";
import { expect, test } from "vitest";
import { filledArray, newArray } from "../../../lib/columns/arrays.js";
import { decodeBlocks, encodeBlock } from "../../../lib/columns/block.js";
import { vectorOf } from "../../../lib/columns/build.js";
import { kept } from "../../../lib/columns/keep.js";
import { isInKernels } from "../../../lib/columns/kernel-memory.js";
import { kernels, scratchBytes, withKernels } from "../../../lib/columns/kernels.js";
import { KeyTable } from "../../../lib/columns/key-table.js";
import { endLeftovers } from "../../../lib/columns/leftovers.js";
import { briefly, during, lentEach, Loan } from "../../../lib/columns/loan.js";
import { inBatches, sliceBatch, take } from "../../../lib/columns/take.js";
import { toValues } from "../../../lib/columns/vector.js";
import { parseType } from "../../../lib/plan/sql/ddl.js";
import { HeldRows } from "../../../lib/operators/memory/held-rows.js";
import { spillableOutput } from "../../../lib/operators/memory/spill-file.js";
import { TaskMemory } from "../../../lib/operators/memory/task-memory.js";
import { holds, keyed, numbersBelow, upTo } from "../../support/kernels.js";

const onLoan = (batch) => decodeBlocks([encodeBlock(batch)], batch.columns);
const numbers = (first) => ({
  length: 100,
  columns: [
    vectorOf(
      "int",
      upTo(100).map((row) => first + row),
    ),
  ],
});

test("an array is in the kernels' memory only while a loan is in force", () => {
  expect([isInKernels(newArray(Int32Array, 9)), briefly(() => isInKernels(newArray(Int32Array, 9)))]).toEqual([
    false,
    true,
  ]);
});

test.each([
  ["off", "false"],
  ["", "true"],
])("with SHUFFLEBOOK_LOANS=%j, an array made on a loan is in the kernels' memory: %s", (setting, expected) => {
  const script = `
    import { newArray } from "./arrays.js";
    import { isInKernels } from "./kernel-memory.js";
    import { briefly } from "./loan.js";
    process.stdout.write(String(briefly(() => isInKernels(newArray(Int32Array, 9)))));`;
  const printed = execFileSync(process.execPath, ["--input-type=module", "-e", script], {
    cwd: new URL("../../../dist/columns", import.meta.url),
    env: { ...process.env, SHUFFLEBOOK_LOANS: setting },
    encoding: "utf8",
  });
  expect(printed).toBe(expected);
});

test("an array that is too large for the kernels is an ordinary one", () => {
  expect(briefly(() => isInKernels(newArray(Uint8Array, 2 ** 30)))).toBe(false);
});

test("under test, an array is spoilt when its loan ends", () => {
  expect(briefly(() => filledArray(Uint8Array, 100, 7))[50]).not.toBe(7);
});

test("an array stays good when the memory grows", () =>
  briefly(() => {
    const early = filledArray(Uint8Array, 3, 7);
    const before = kernels.memory.buffer.byteLength;
    newArray(Uint8Array, before);
    expect([kernels.memory.buffer.byteLength > before, isInKernels(early), ...early]).toEqual([true, true, 7, 7, 7]);
  }));

test("a kept batch outlasts the loan that it came on", () =>
  holds(keyed, fc.nat(600), (batch, rows) => {
    const loan = new Loan();
    const copies = briefly(() => {
      const lent = sliceBatch(onLoan(batch), 0, rows);
      return [kept(lent), kept(lent, loan)];
    });
    for (const { columns } of copies)
      expect(columns.map(toValues)).toEqual(sliceBatch(batch, 0, rows).columns.map(toValues));
    loan.end();
  }));

test("held rows outlast the loans that they came on, and so do those picked from them", () => {
  const held = new HeldRows([{ type: "int" }]);
  for (const first of [0, 100]) briefly(() => held.add(onLoan(numbers(first))));
  expect(toValues(held.concatenated().columns[0])).toEqual(upTo(200));
  held.keepOnly((rows) => sliceBatch(rows, 0, 150));
  held.keepOnly((rows) => sliceBatch(rows, 0, 120));
  expect([held.rowCount, toValues(held.concatenated().columns[0])]).toEqual([120, upTo(120)]);
  held.release();
  expect(held.concatenated().length).toBe(0);
});

test("held rows that are moved to a loan share no memory with their holder", () => {
  const type = parseType("struct<list: array<string>, name: string>");
  const values = upTo(40).map((row) => [[`item ${row % 2}`], `name ${row % 2}`]);
  const shared = take(
    vectorOf(type, values.slice(0, 2)),
    Int32Array.from(upTo(40), (row) => row % 2),
  );
  for (const column of [shared, vectorOf(type, values)]) {
    for (const batchRows of [20, 40]) {
      const held = new HeldRows([{ type }]);
      briefly(() =>
        [...inBatches(onLoan({ length: 40, columns: [column] }), batchRows)].forEach((rows) => held.add(rows)),
      );
      const loan = new Loan();
      expect(toValues(held.moveTo(loan).columns[0])).toEqual(values);
      loan.end();
    }
  }
});

test("batches that share a dictionary still do when they are kept", () => {
  const batch = { length: 40, columns: [take(vectorOf("string", ["NY", "NJ"]), numbersBelow(2, 40, 1))] };
  const [first, second] = briefly(() => [...inBatches(onLoan(batch), 20)].map((half) => kept(half).columns[0]));
  expect(first.entries).toBe(second.entries);
});

test.each([
  ["ends", () => briefly(() => newArray(Uint8Array, 2 ** 20))],
  [
    "is read only in part",
    () => {
      const [first] = lentEach(
        (function* () {
          for (;;) yield newArray(Uint8Array, 2 ** 20);
        })(),
      );
      return first;
    },
  ],
  [
    "leaves a loan and a table behind",
    () => {
      during(new Loan(), () => newArray(Uint8Array, 2 ** 20));
      new KeyTable(["int"]).numberRows(
        [
          vectorOf(
            "int",
            upTo(300).map((row) => 30 * row),
          ),
        ],
        300,
      );
      endLeftovers();
    },
  ],
])("work that %s gives all its memory back", (_, work) => {
  const freePlaces = () => withKernels(() => [2 ** 10, 2 ** 15, 2 ** 20].map(scratchBytes));
  work();
  const before = freePlaces();
  for (let run = 0; run < 20; run++) work();
  expect(freePlaces()).toEqual(before);
});

test("a batch that has been handed on stays good when the rest are spilled", () => {
  const counters = { memoryBytesSpilled: 0, diskBytesSpilled: 0, peakExecutionMemory: 0 };
  const memory = new TaskMemory({ totalBytes: 100, grant: () => 100 }, [tmpdir()], `loans-${process.pid}`, counters);
  const batches = lentEach(
    (function* () {
      for (const first of [0, 100, 200]) yield numbers(first);
    })(),
  );
  const read = [];
  for (const { columns } of spillableOutput(batches, 90, [{ type: "int" }], memory)) {
    memory.reserve().resize(20);
    read.push(...toValues(columns[0]));
  }
  memory.removeSpills();
  expect([read, counters.diskBytesSpilled > 0]).toEqual([upTo(300), true]);
});
