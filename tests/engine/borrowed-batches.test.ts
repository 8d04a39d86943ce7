import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";

// Each way to store a batch is compiled twice against the build's declarations: once with a batch that may be stored, and once
// with one that may not.

const DECLARATIONS = `
  import type { HeldBlock } from "./cluster/cache/block-store.js";
  import type { Loan } from "./columns/loan.js";
  import { sliceBatch } from "./columns/take.js";
  import type { Batch } from "./columns/vector.js";
  import { own, sliceRows, view, withColumns, type BorrowedBatch, type OwnedBatch } from "./operators/memory/borrowed.js";
  import { BuildSide } from "./operators/memory/build-side.js";
  import type { SortedRuns } from "./operators/memory/sorted-runs.js";
  import type { OperatorInput } from "./operators/operator.js";
  declare const borrowed: BorrowedBatch, input: OperatorInput, loan: Loan, runs: SortedRuns;
  declare const plain: Batch[], held: OwnedBatch[], cache: HeldBlock[], slot: HeldBlock["slot"];`;

const STORES = {
  "an array of held batches": (batch) => `held.push(${batch});`,
  "a build side": (batch) => `new BuildSide(${batch}, loan, [], [], null as never);`,
  "the cache": (batch) => `cache.push({ slot, batches: [${batch}], bytes: 0 });`,
  "a sorted run": (batch) => `runs.write([${batch}]);`,
};
const DISGUISES = ["borrowed", "view(borrowed)", "sliceRows(borrowed, 0, 1)", "sliceBatch(view(borrowed), 0, 1)"];

const CASES = [
  ...Object.entries(STORES).flatMap(([place, store]) =>
    DISGUISES.map((batch) => ({
      name: `${batch} cannot go in ${place}`,
      wrong: store(batch),
      right: store(`own(${batch})`),
    })),
  ),
  {
    name: "an operator's input cannot go in an array of plain batches",
    wrong: "for await (const batch of input.batches) plain.push(batch);",
    right: "for await (const batch of input.batches) plain.push(own(batch));",
  },
  {
    name: "rows cannot be returned from withColumns",
    wrong: "withColumns(borrowed, (rows) => rows);",
    right: "withColumns(borrowed, (rows) => rows.length);",
  },
];

/** The statements that have a type error. The declarations are among them if they have one. */
function rejected(statements) {
  const path = fileURLToPath(new URL("../../dist/borrowed-batches.ts", import.meta.url)).replaceAll("\\", "/");
  const lines = [DECLARATIONS.replaceAll("\n", ""), ...statements];
  const source = ts.createSourceFile(path, lines.join("\n"), ts.ScriptTarget.ES2022);
  const options = {
    strict: true,
    types: [],
    lib: ["lib.es2023.d.ts"],
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.ES2022,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
  };
  const host = ts.createCompilerHost(options);
  const getSourceFile = (name, ...rest) => (name === path ? source : host.getSourceFile(name, ...rest));
  const errors = ts.createProgram([path], options, { ...host, getSourceFile }).getSemanticDiagnostics(source);
  return new Set(errors.map(({ start }) => lines[source.getLineAndCharacterOfPosition(start).line]));
}

const errors = rejected(CASES.flatMap(({ wrong, right }) => [wrong, right]));

test.each(CASES)("$name", ({ wrong, right }) => {
  expect({ wrong: errors.has(wrong), right: errors.has(right) }).toEqual({ wrong: true, right: false });
});

test("nothing else fails to compile", () => {
  expect(errors.size).toBe(CASES.length);
});
