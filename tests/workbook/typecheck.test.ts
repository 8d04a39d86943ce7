import { expect, test } from "vitest";
import { typecheckNotebook } from "../../lib/workbook/notebooks/typecheck.js";
import { code, notebook, prose, scratchWorkbook } from "./support/workbook.js";

const check = (...cells) => typecheckNotebook(scratchWorkbook().root, "n.ipynb", JSON.parse(notebook(...cells)));

test("cells share names, and may assign, import and declare them again", () => {
  const errors = check(
    code(
      'import assert from "node:assert";\nlet count = 1;\nconst { a: [value] } = { a: ["one"] };\ntype Id = number;',
    ),
    code("count += value.length;\nassert.ok(await Promise.resolve(count));\nfunction twice(id: Id) { return id * 2; }"),
    code('import assert from "node:assert";\nconst value = twice(count); // now a number'),
    code("assert.ok(value.toFixed());"),
  );
  expect(errors).toEqual([]);
});

test("what only strict rules catch is reported with its cell and line", () => {
  const errors = check(prose("# Title"), code("const found = [1].find(Boolean);"), code("\nfound.toFixed();"));
  expect(errors).toEqual(["n.ipynb, cell 3, line 2: 'found' is possibly 'undefined'."]);
});
