// The workbook's real lessons.
import { beforeAll, describe, expect, test } from "vitest";
import { ensureData } from "../../lib/workbook/data/workbook-data.js";
import { findLessons, readLesson } from "../../lib/workbook/notebooks/lessons.js";
import { joined } from "../../lib/workbook/notebooks/notebook.js";
import { refreshLesson } from "../../lib/workbook/notebooks/refresh.js";
import { typecheckNotebook } from "../../lib/workbook/notebooks/typecheck.js";
import { findRoot } from "../../lib/workbook/root.js";

const TEN_MINUTES = 600_000;
const root = findRoot();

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
    await expect(refreshLesson(root, path, { check: true })).resolves.toBeUndefined();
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
