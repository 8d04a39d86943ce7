export const STARTER = "export const solve = () => ({ answer: 42, cost: 100 });\n";
export const SOLUTION = "export const solve = () => ({ answer: 42, cost: 1 });\n";

const HINTS =
  "# Hints\n\n## Hint 1: Look\n\nRead the plan.\n\n## Hint 2\n\n```sh\n## not a heading\n```\n\n## Do\n\nSet the cost to 1.\n";

/** The files of an exercise whose grader follows the harness's contract without needing the engine. */
export function exercise(path: string, learnersCode = STARTER) {
  const grader = `
    import { test } from "vitest";
    const file = new URL("../../" + process.env.SHUFFLEBOOK_GRADE + "/${path}.ts", import.meta.url);
    const solve = async () => (await import(decodeURIComponent(file.pathname))).solve();
    test("gives the right answer", async () => {
      const { answer } = await solve();
      if (answer !== 42) throw new Error("Expected 42.\\nGot " + answer + ".");
    });
    test("stays within the budget", async ({ task }) => {
      const { cost } = await solve();
      if (cost > 10) throw new Error("It cost " + cost + ".\\nThe budget is 10.");
      task.meta.summary = "cost " + cost + " of 10 allowed";
    });`;
  return {
    [`exercises/${path}.ts`]: learnersCode,
    [`exercises/${path}.test.ts`]: grader,
    [`exercises/${path}.hints.md`]: HINTS,
    [`starters/${path}.ts`]: STARTER,
    [`solutions/${path}.ts`]: SOLUTION,
  };
}
