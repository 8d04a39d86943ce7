// The workbook's real lessons.
import { beforeAll, describe, expect, test } from "vitest";
import { ensureData } from "../../lib/workbook/data/workbook-data.js";
import { findExercises } from "../../lib/workbook/grading/exercises.js";
import { executeNotebook } from "../../lib/workbook/notebooks/execute.js";
import { findLessons, readLesson } from "../../lib/workbook/notebooks/lessons.js";
import { joined } from "../../lib/workbook/notebooks/notebook.js";
import { checkPublishable } from "../../lib/workbook/notebooks/publishable.js";
import { typecheckNotebook } from "../../lib/workbook/notebooks/typecheck.js";
import { findRoot } from "../../lib/workbook/root.js";

const TEN_MINUTES = 600_000;
const root = findRoot();

const GRADE_CELL = /^await grade\("([^"]+)"\);$/;

const PARTS = {
  "a prediction with a hidden answer": /## Predict[^]*<details>/,
  "a picture": /\.show\(\);|show(Movement|Partition|Files|Storage)/,
  "a measured comparison": /await compare\(/,
  "a case that backfires": /## When it backfires/,
  "a PySpark snippet": /```python/,
  "key points": /## Key points/,
  "an exercise": /await grade\(/,
};

describe.each(findLessons(root))("%s", { timeout: TEN_MINUTES }, (path) => {
  beforeAll(() => ensureData(root), TEN_MINUTES);

  test("runs in the tslab kernel", async () => {
    const lesson = await readLesson(root, path);
    // Every grader has a test of its own, so one lesson is enough to show that a cell can start it.
    const cells = lesson.cells.filter((cell) => path.includes("/00-") || !GRADE_CELL.test(joined(cell.source)));
    const run = { root, path, quick: true };
    const executed = await executeNotebook({ ...lesson, cells }, run);
    expect(() => checkPublishable(executed, run)).not.toThrow();
    for (const [, name] of lesson.cells.map(({ source }) => GRADE_CELL.exec(joined(source))).filter(Boolean))
      expect(findExercises(root, name)).toHaveLength(1);
  });

  test("has every part of a lesson, and its outputs are stored", async () => {
    const { cells } = await readLesson(root, path);
    const text = cells.map(({ source }) => joined(source)).join("\n");
    expect(Object.keys(PARTS).filter((part) => !PARTS[part].test(text))).toEqual([]);
    expect(cells.filter((cell) => cell.cell_type === "code" && !cell.execution_count)).toEqual([]);
  });

  test("type-checks strictly", async () => {
    expect(typecheckNotebook(root, path, await readLesson(root, path))).toEqual([]);
  });
});
