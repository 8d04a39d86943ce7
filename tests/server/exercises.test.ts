import { afterAll, afterEach, expect, test, vi } from "vitest";
import { SparkSession } from "../../dist/index.js";
import { runTrial } from "../../dist/workbook/harness/trial.js";
import { findExercises } from "../../lib/workbook/grading/exercises.js";
import { findRoot } from "../../lib/workbook/root.js";
import { dropTables, server } from "./support/both.js";

// A grader hands over its exercise, in place of registering its tests.
const graders = vi.hoisted(() => []);
vi.mock("shufflebook/grader", async (original) => ({
  ...(await original()),
  gradeExercise: (_, exercise) => graders.push(exercise),
}));
vi.spyOn(console, "warn").mockImplementation(() => {});

const root = findRoot();
const DATA = { rows: 9000, seed: 12 };
const janitor = SparkSession.builder().remote(server.url).create();
afterEach(() => dropTables(janitor));
afterAll(() => janitor.stop());

/** These run JavaScript in the executors, or need a JDBC driver, which Spark does not come with. */
const NOT_FOR_A_SERVER = /^1[4-8]-|merge-in-a-tree/;

/** What these are graded on is a single task's figure, or is counted in a write or behind a cache. Spark reports none of that. */
const UNREPORTED = new Set([]);

test.each(findExercises(root).filter(({ topic, name }) => !NOT_FOR_A_SERVER.test(`${topic}/${name}`)))(
  "$topic/$name",
  async ({ topic, name }) => {
    await import(`${root}/exercises/${topic}/${name}.test.ts`);
    const trial = async (source, remote) =>
      runTrial(graders.at(-1), await import(`${root}/${source}/${topic}/${name}.ts`), DATA, remote);

    const solution = await trial("solutions", server.url);
    expect(solution.wrongAnswer).toBeUndefined();
    const { spent } = await trial("starters");
    const graded = spent.flatMap(({ measured, allowed }, line) =>
      measured > allowed && !Number.isNaN(solution.spent[line].measured) ? line : [],
    );
    expect(graded.length === 0, "nothing that it is graded on is reported").toBe(UNREPORTED.has(name));
    if (graded.length === 0) return;

    await dropTables(janitor);
    const starter = await trial("starters", server.url);
    for (const line of graded)
      expect(solution.spent[line].measured, spent[line].name).toBeLessThan(starter.spent[line].measured);
  },
);
