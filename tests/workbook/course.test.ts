// The workbook's real lessons.
import { describe, expect, test } from "vitest";
import { findExercises } from "../../lib/workbook/grading/exercises.js";
import { findLessons, readLesson } from "../../lib/workbook/notebooks/lessons.js";
import { joined } from "../../lib/workbook/notebooks/notebook.js";
import { checkPublishable } from "../../lib/workbook/notebooks/publishable.js";
import { namesDeclaredIn } from "../../lib/workbook/notebooks/cell-scope.js";
import { typecheckNotebooks } from "../../lib/workbook/notebooks/typecheck.js";
import { findRoot } from "../../lib/workbook/root.js";
import { IS_THOROUGH } from "../support/thorough.js";
import { lessonFolder, scaledCell } from "./support/lesson-data.js";
import { lessonRunner } from "./support/lesson-kernel.js";
import { cellsFor, outcomesOf, rerunsOf } from "./support/reruns.js";

const TEN_MINUTES = 600_000;
const root = findRoot();
const { folder, provideTicketsFor } = lessonFolder(root);
const runLesson = lessonRunner(folder);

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

/** With a seed, every cell is rerun. See `rerunsOf`. */
const RERUN_SEED = process.env.RERUN_SEED ? Number(process.env.RERUN_SEED) : undefined;

const FOLDED = { tags: ["answer"], collapsed: true, jupyter: { source_hidden: true, outputs_hidden: true } };

const lessons = Object.fromEntries(
  await Promise.all(findLessons(root).map(async (path) => [path, await readLesson(root, path)] as const)),
);

/** The lessons whose cells are also rerun out of order. The usual run takes the two on caches and on tables. */
const RERUN_LESSONS = findLessons(root, IS_THOROUGH || RERUN_SEED !== undefined ? [] : ["cache", "bucketing"]);

test("the lessons type-check strictly", { timeout: TEN_MINUTES }, () => {
  expect(typecheckNotebooks(root, lessons)).toEqual([]);
});

describe.each(Object.keys(lessons))("%s", { timeout: TEN_MINUTES }, (path) => {
  const lesson = lessons[path];
  const cells = lesson.cells.map((cell, index) => ({
    ...cell,
    name: `cell ${index + 1}`,
    source: joined(cell.source),
  }));
  const codeCells = cells.filter((cell) => cell.cell_type === "code");

  test("runs in the kernel and leaves its settings as they were, and any rerun gives the same ticks", async () => {
    const experiments = codeCells.filter(({ source }) => !GRADE_CELL.test(source));
    // Every grader has a test of its own, so one lesson is enough to show that a cell can start it.
    const firstRuns = path.includes("/00-") ? codeCells : experiments;
    const reruns = RERUN_LESSONS.includes(path) ? rerunsOf(experiments, RERUN_SEED) : [];
    const runs = [...firstRuns, ...reruns].map(({ name, source }) => ({ name, source: scaledCell(path, source) }));
    await provideTicketsFor(path);
    const executed = await runLesson({ ...lesson, cells: cellsFor(runs) }, path);
    const outcomes = outcomesOf(runs, executed.cells);

    const firstOutcomes = new Map(outcomes.slice(0, firstRuns.length).map((outcome) => [outcome.name, outcome]));
    const withOutputs = cells.map((cell) => ({ ...cell, outputs: firstOutcomes.get(cell.name)?.outputs }));
    expect(() => checkPublishable({ ...lesson, cells: withOutputs }, { root, path })).not.toThrow();

    const setUp = outcomes.findIndex(({ settings }) => settings);
    expect(outcomes[setUp].settings).toContain("spark.master");
    for (const { name, settings } of outcomes.slice(setUp)) {
      expect(settings, `The settings after ${name}`).toBe(outcomes[setUp].settings);
    }
    for (const { name, verdicts } of outcomes.slice(firstRuns.length)) {
      expect(verdicts, `The rerun of ${name}`).toEqual(firstOutcomes.get(name).verdicts);
    }
  });

  test("has every part of a lesson, and its outputs are stored", () => {
    const text = cells.map(({ source }) => source).join("\n");
    expect(Object.keys(PARTS).filter((part) => !PARTS[part].test(text))).toEqual([]);
    expect(codeCells.filter((cell) => !cell.execution_count)).toEqual([]);
    for (const [, name] of codeCells.map(({ source }) => GRADE_CELL.exec(source)).filter(Boolean))
      expect(findExercises(root, name)).toHaveLength(1);
  });

  test("has no cell that changes a setting for good, or takes whichever job ran last", () => {
    const offenders = codeCells.filter(({ source }) => /\bconf\.(un)?set\(|\blastJob\(/.test(source));
    expect(offenders.map(({ name }) => name)).toEqual([]);
  });

  test("declares each name in one cell, so that a rerun cannot change what it means to another", () => {
    const names = codeCells.flatMap(({ source }) => namesDeclaredIn(source));
    expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
  });

  test("folds the cells under each hidden answer, behind a first line that gives nothing away", () => {
    for (const [index, { name, source, cell_type, metadata }] of cells.entries()) {
      if (source.includes("<details>")) expect(source, name).toMatch(/<\/details>$/);
      const isUnderAnswer = cell_type === "code" && cells[index - 1]?.source.endsWith("</details>");
      if (!isUnderAnswer && !metadata.tags?.includes("answer")) continue;
      expect(metadata, name).toMatchObject(FOLDED);
      expect(source, name).toMatch(/^\/\/ Run this cell to [a-z ]+\.\n/);
    }
  });
});
