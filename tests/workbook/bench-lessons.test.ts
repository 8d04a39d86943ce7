import { describe, expect, test } from "vitest";
import { mainComparisonOf } from "../../bench/lessons/main-comparison.js";
import { verdictOf } from "../../bench/lessons/verdict.js";

/** A cell that starts with # is prose. */
const notebookOf = (...sources) => ({
  cells: sources.map((source) => ({ cell_type: source.startsWith("#") ? "markdown" : "code", source })),
});

describe("a lesson's main comparison", () => {
  test("keeps what it uses and what stores something, and drops the rest", () => {
    const notebook = notebookOf(
      'import { check, compare } from "shufflebook"; const df = read(); const shown = await df.show();',
      'const save = (path: string) => df.write.csv(path); const job = await save("a"); check("saved", await save("b"));',
      "await compare({ early: df.shown });",
      "## Measure both",
      'await compare({ df, saved: read("a") }); await save("c");',
    );
    expect(mainComparisonOf(notebook, "library").trim().split("\n")).toEqual([
      'import { compare } from "library";',
      "const df = read();",
      "const save = (path) => df.write.csv(path);",
      'const job = await save("a");',
      'await compare({ df, saved: read("a") });',
    ]);
  });

  test("writes only the folders that it reads", () => {
    const notebook = notebookOf(
      'df.write.csv("out/1-read"); df.write.csv("out/1-unread"); const fixed = df.count();',
      'const { fixed: result } = await compare({ fixed: read("out/1-read") });',
    );
    expect(mainComparisonOf(notebook, "library").trim().split("\n").slice(0, -1)).toEqual([
      'df.write.csv("out/1-read");',
    ]);
  });

  test("is not the comparison of two event logs", () => {
    expect(mainComparisonOf(notebookOf("monday.compare(tuesday);"), "library")).toBeUndefined();
  });
});

describe("the verdict on two engines", () => {
  const timesOf = (medians, noise = 1) =>
    medians.map((median, index) => ({ label: "abc"[index], median, fastest: median - noise, slowest: median + noise }));

  test.each([
    ["Yes", timesOf([200, 100]), timesOf([900, 300])],
    ["No", timesOf([200, 100]), timesOf([300, 900])],
    ["Too close to call on Spark", timesOf([200, 100]), timesOf([400, 300], 60)],
    ["Too close to call here", timesOf([105, 100]), timesOf([900, 300])],
  ])("is %s", (agreement, ours, sparks) => {
    expect(verdictOf(ours, sparks).agreement).toBe(agreement);
  });

  test("judges our quickest fix on both, and names one that does better on Spark", () => {
    const verdict = verdictOf(timesOf([400, 200, 100]), timesOf([600, 100, 300]));
    expect(verdict).toMatchObject({ fix: "c", ourGain: 4, sparkGain: 2, betterOnSpark: "b" });
  });

  test("refuses a twin with other variants than its lesson's", () => {
    expect(() => verdictOf(timesOf([2, 1]), timesOf([3, 2, 1]))).toThrow("but Spark ran");
  });
});
