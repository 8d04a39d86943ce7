import { describe, expect, test } from "vitest";
import { regenerateData } from "../../lib/workbook/data/workbook-data.js";
import { executeIn } from "../../lib/workbook/notebooks/execute.js";
import { findLessons } from "../../lib/workbook/notebooks/lessons.js";
import { parseNotebook, serializeNotebook } from "../../lib/workbook/notebooks/notebook.js";
import { checkPublishable } from "../../lib/workbook/notebooks/publishable.js";
import { oneIn } from "../support/thorough.js";
import { exercise, SOLUTION } from "./support/exercise.js";
import { sharedKernel } from "./support/kernel.js";
import { code, notebook, prose, scratchFolder, scratchWorkbook } from "./support/workbook.js";

const PATH = "notebooks/01-first.ipynb";

async function withLesson(cells, files = {}) {
  const workbook = scratchWorkbook({ [PATH]: notebook(...cells), ...files });
  await regenerateData(workbook.root, { rows: 10, seed: 1 });
  return { ...workbook, before: workbook.read(PATH) };
}

test("outputs are refreshed in place, with the root as the working directory", async () => {
  const { run, read } = await withLesson([
    prose("# First"),
    code('import * as fs from "node:fs";\nconst found = await fs.promises.readdir("data");', [{ stale: true }]),
    code('console.log(found[0]); console.log("again");'),
    { ...code(" "), metadata: { tags: ["answer"] } },
    code('const live = require("tslab").newDisplay(); live.text("old"); live.text("new");'),
  ]);
  expect((await run(["lessons", "01"])).exitCode).toBe(0);
  const { cells, metadata } = JSON.parse(read(PATH));
  expect(metadata.kernelspec.name).toBe("tslab");
  expect(cells.map((cell) => cell.execution_count)).toEqual([undefined, 1, 2, null, 3]);
  expect(cells.map((cell) => cell.metadata.jupyter?.source_hidden === true)).toEqual([
    false,
    false,
    false,
    true,
    false,
  ]);
  expect(cells[1].outputs).toEqual([]);
  expect(cells[2].outputs).toEqual([{ name: "stdout", output_type: "stream", text: ["parking\n", "again\n"] }]);
  expect(cells[4].outputs).toEqual([{ data: { "text/plain": "new" }, metadata: {}, output_type: "display_data" }]);
});

test("--check writes nothing", async () => {
  const { run, read, before } = await withLesson([code("1 + 1")]);
  expect((await run(["lessons", "--check"])).exitCode).toBe(0);
  expect(read(PATH)).toBe(before);
});

test("a stored grade is the starter's, whatever the learner has done", async () => {
  const cell = 'import { grade } from "./node_modules/shufflebook/dist/workbook/grading/grade.js"; await grade();';
  const { run, read } = await withLesson([code(cell)], exercise("01-a/first", SOLUTION));
  await run(["lessons"]);
  expect(read(PATH)).toContain("first: not started");
});

/** The command fails, says why, and leaves the notebook as it was. */
async function expectCommandToFail(source: string, message: RegExp, flags: string[] = []) {
  const { run, read, before } = await withLesson([prose("# First"), code(source)]);
  const { exitCode, stdout } = await run(["lessons", ...flags]);
  expect(stdout).toMatch(message);
  expect(exitCode).toBe(1);
  expect(read(PATH)).toBe(before);
}

test("a cell that never ends fails the run and leaves the notebook as it was", async () => {
  await expectCommandToFail("while (true) {}", /cell 2 .*\nThe kernel was still busy after 1 s/, ["--timeout", "1"]);
});

const FAILING_CELLS: [what: string, source: string, message: RegExp][] = [
  ["prints the workbook's path", "console.log(process.cwd());", /cell 2: the output contains/],
  ["prints too much", 'console.log("x".repeat(300000));', /must stay under 300 KB. Cell 2 has the largest/],
  ["throws", 'throw new Error("boom");', /cell 2 \(throw.*failed:\n.*Error: boom/s],
  ["does not compile", 'const n: number = "one";', /cell 2 .*\n.*not assignable/],
  ["leaves a promise rejected", 'void Promise.reject("stray"); await new Promise((r) => setTimeout(r, 50));', /stray/],
  // This case comes last, since it ends the kernel that the cases share.
  ["ends the process", "process.exit(7);", /cell 2 .*\nThe kernel exited with code 7/],
];

test.each(oneIn(FAILING_CELLS.length, FAILING_CELLS))(
  "a cell that %s fails the run and leaves the notebook as it was",
  (_, source, message) => expectCommandToFail(source, message),
);

describe("the message names a cell that", () => {
  const { kernel, folder } = sharedKernel("");

  test.each(FAILING_CELLS)("%s", async (_, source, message) => {
    const run = { root: folder.root, path: PATH };
    const lesson = JSON.parse(notebook(prose("# First"), code(source)));
    const checked = executeIn(kernel(), lesson, run).then((executed) => checkPublishable(executed, run));
    await expect(checked).rejects.toThrow(message);
  });
});

test("an edit saved during the run is kept", async () => {
  const { run, read } = await withLesson([code(`require("node:fs").writeFileSync("${PATH}", "edited");`)]);
  expect((await run(["lessons"])).stdout).toContain("was saved while it ran");
  expect(read(PATH)).toBe("edited");
});

test("lessons are found by number, topic or path, and scratch notebooks are not lessons", () => {
  const names = ["02-shuffle", "02-shuffle-Copy1", "07-coalesce", "Untitled"];
  const { root } = scratchFolder(Object.fromEntries(names.map((name) => [`notebooks/${name}.ipynb`, ""])));
  expect(findLessons(root)).toEqual(["notebooks/02-shuffle.ipynb", "notebooks/07-coalesce.ipynb"]);
  expect(findLessons(root, ["02", "shuffle", "./notebooks/02-shuffle.ipynb"])).toEqual(["notebooks/02-shuffle.ipynb"]);
  expect(() => findLessons(root, ["shufle"])).toThrow('Did you mean "shuffle"?');
  expect(() => findLessons(root, ["99"])).toThrow("Choose from: 02-shuffle, 07-coalesce.");
});

test("a damaged notebook is named", () => {
  expect(() => parseNotebook("{", PATH)).toThrow(`${PATH} is not valid JSON`);
  expect(() => parseNotebook("null", PATH)).toThrow(`${PATH} is not a Jupyter notebook`);
  expect(() => parseNotebook(notebook({}), PATH)).toThrow(`${PATH}, cell 1`);
});

test("a chart is stored on one line and reads back the same", () => {
  const data = { "application/vnd.plotly.v1+json": { x: [1, 2, 3], name: "$&" } };
  const original = JSON.parse(notebook(code("", [{ output_type: "display_data", data }])));
  const text = serializeNotebook(original);
  expect(text).toContain('{"x":[1,2,3],"name":"$&"}');
  expect(JSON.parse(text)).toEqual(original);
});

test("a longer name that merely starts with the root is no leak", () => {
  const { root } = scratchFolder();
  const printing = (text) => JSON.parse(notebook(code("", [{ output_type: "stream", text }])));
  expect(() => checkPublishable(printing(`${root}-other`), { root, path: PATH })).not.toThrow();
  expect(() => checkPublishable(printing(`in\n${root}/data`), { root, path: PATH })).toThrow("the output contains");
});
