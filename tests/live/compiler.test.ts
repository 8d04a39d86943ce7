import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CompilerService } from "../../lib/live/compiler/service.js";
import { exerciseFile, listExercises } from "../../lib/workbook/grading/exercises.js";
import { findLessons, readLesson } from "../../lib/workbook/notebooks/lessons.js";
import { joined } from "../../lib/workbook/notebooks/notebook.js";
import { EXAMPLES, FIRST_DRAFTS, PRELUDE } from "../../lib/workbook/playground/examples.js";
import { findRoot } from "../../lib/workbook/root.js";
import { packDeclarations } from "../../lib/workbook/site/declarations.js";
import { oneIn } from "../support/thorough.js";
import { CELLS_AND_VERDICTS } from "./support/cells-and-verdicts.js";

const root = findRoot();
const pack = packDeclarations();
const service = new CompilerService(pack);

const SET_UP = `import { SparkSession, F } from "shufflebook";
const spark = SparkSession.builder().getOrCreate();
const df = spark.range(10);`;
const afterSetUp = { earlierCells: [SET_UP] };

/** Calls a method with the cursor where the code has a "|". */
const atCursor = (method: "suggestions" | "help" | "helpAround", code: string) =>
  service[method](code.replace("|", ""), code.indexOf("|"), afterSetUp);

test("the pack is small, and has neither the DOM nor all of Node", () => {
  expect(JSON.stringify(pack).length).toBeLessThan(1_100_000);
  expect(service.problems("document.title")[0].message).toContain("Cannot find name 'document'");
});

describe("a cell", () => {
  test.each(CELLS_AND_VERDICTS)("$name", ({ cells, refusal }) => {
    const problems = service.problems(cells.at(-1), { earlierCells: cells.slice(0, -1) });
    expect(problems.map(({ message }) => message)).toEqual(refusal ? [expect.stringContaining(refusal)] : []);
  });

  test("has each problem's kind, line and place in its own text", () => {
    const code = 'df.count();\nconst n: number = "one";\ndf.toPandas();';
    const problems = service.problems(code, afterSetUp);
    expect(problems.map(({ kind, line, start, end }) => [kind, line, code.slice(start, end)])).toEqual([
      ["trap", 1, "df.count()"],
      ["type", 3, "toPandas"],
      ["type", 2, "n"],
    ]);
  });

  test("is not blamed for an earlier cell that is half written", () => {
    const earlierCells = [SET_UP, "const first = 1;\nconst { = \nfunction (", "let later = `"];
    expect(service.problems("await df.limit(first + later.length).show();", { earlierCells })).toEqual([]);
  });
});

describe("at the cursor", () => {
  test("members come with one line about each, even inside an open bracket", () => {
    const { start, options } = atCursor("suggestions", "console.log(df.rep|");
    expect(start).toBe("console.log(df.".length);
    expect(options.find(({ name }) => name === "repartition").summary).toMatch(/^[A-Z][^\n`]+\.$/);
  });

  test("names of earlier cells rank above globals, under their own names", () => {
    const { options } = atCursor("suggestions", "s|");
    const shown = options.filter(({ name }) => /^(spark|setTimeout|shared.*)$/.test(name));
    expect(shown.map(({ name, isGlobal }) => [name, isGlobal])).toEqual([
      ["spark", false],
      ["setTimeout", true],
    ]);
  });

  test("a string that has a few choices offers them", () => {
    const { start, options } = atCursor("suggestions", 'df.explain("w|")');
    expect([start, options.map(({ name }) => name)]).toEqual([12, expect.arrayContaining(["why", "rules"])]);
  });

  test("help gives the public names, and describes the call around the cursor", () => {
    expect(atCursor("help", "d|f")).toMatchObject({ start: 0, end: 2, signature: "const df: DataFrame" });
    const help = atCursor("helpAround", "df.repartition(4, |");
    expect(help.signature).toMatch(/^\(method\) DataFrame\.repartition\(/);
    expect(help.description).toContain("partitions");
    expect(atCursor("help", "df.limit( | 1)")).toBeUndefined();
  });
});

test("a module compiles to CommonJS with its await, and a way back to its lines", () => {
  const { code, sourceLines } = service.toCommonJs("type Id = number;\n\nexport const id: Id =\n  1;\nawait fail();");
  const lines = code.split("\n");
  expect(code).toContain("exports.id = 1");
  expect(sourceLines[lines.indexOf("await fail();")]).toBe(5);
});

describe("the course has no false problem", () => {
  test.each(oneIn(6, findLessons(root)))("in %s", async (path) => {
    const { cells } = await readLesson(root, path);
    const codes = cells.filter((cell) => cell.cell_type === "code").map((cell) => joined(cell.source));
    const problems = codes.flatMap((code, index) => service.problems(code, { earlierCells: codes.slice(0, index) }));
    expect(problems).toEqual([]);
  });

  test.each(["starters", "solutions"] as const)("in the %s", (source) => {
    const paths = oneIn(6, listExercises(root)).map((exercise) => exerciseFile(exercise, source));
    const problemsOf = (path: string): string[] =>
      service.problems(readFileSync(join(root, path), "utf8"), { path }).map(({ message }) => `${path}: ${message}`);
    expect(paths.flatMap(problemsOf)).toEqual([]);
  });

  test("in the playground's examples", () => {
    const codes = EXAMPLES.filter(({ language }) => language === "typescript").map(({ code }) => code);
    const problemsOf = (code: string) => service.problems(code, { earlierCells: [PRELUDE] });
    expect([FIRST_DRAFTS.typescript, ...codes].flatMap(problemsOf)).toEqual([]);
  });

  test("though a file is checked strictly", () => {
    const code = "export const twice = (n) => n * 2;";
    expect(service.problems(code, { path: "answer.ts" })[0].message).toContain("implicitly has an 'any' type");
  });
});
