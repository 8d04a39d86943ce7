// Runs one grader under vitest and sends its report to the parent: node vitest-process.js <grader> <code under test>
import { stripVTControlCharacters } from "node:util";
import { startVitest, type TestCase } from "vitest/node";
import { describeThrown, Printed } from "./failures.js";
import type { Check, Report } from "./result.js";

const [grader, codeUnderTest] = process.argv.slice(2);

// The grader runs in a worker thread, so even during an endless loop the main thread notices that the parent has gone.
process.on("disconnect", () => process.exit(1));

interface Failure {
  name?: string;
  message?: string;
  stacks?: { file: string; line: number }[];
}

/** The message without its stack, but with the line if the learner's own code threw. */
function describe(failures: readonly Failure[]): string {
  const errors = failures.map(({ message, stacks }) => ({
    message: message && stripVTControlCharacters(message),
    line: stacks?.find(({ file }) => file.endsWith(`/${codeUnderTest}`))?.line,
  }));
  return describeThrown(codeUnderTest, errors);
}

function toCheck(test: TestCase): Check {
  const { state, errors = [] } = test.result();
  const { summary = "", findings } = test.meta() as Pick<Check, "findings"> & { summary?: string };
  const message = state === "passed" ? summary : describe(errors);
  return { title: test.name, state: state === "pending" ? "skipped" : state, message, findings };
}

const printed = new Printed();
const vitest = await startVitest("test", [grader], {
  config: false,
  watch: false,
  cache: false,
  include: ["exercises/*/*.test.ts"],
  pool: "threads",
  // The parent enforces the time limit, since no timer fires inside an endless loop.
  testTimeout: 0,
  hookTimeout: 0,
  // The build runs as it is. Only the harness goes through vitest, because it imports the learner's TypeScript.
  server: { deps: { inline: [/\/dist\/workbook\/harness\//], external: [/\/dist\/(?!workbook\/harness\/)/] } },
  reporters: [{ onUserConsoleLog: ({ content }) => printed.add(content) }],
});

const modules = vitest.state.getTestModules();
const checks = modules.flatMap((module) => [...module.children.allTests()].map(toCheck));
const failures = [
  ...modules.flatMap((module) => [module, ...module.children.allSuites()].flatMap((suite) => suite.errors())),
  ...(vitest.state.getUnhandledErrors() as Failure[]),
];
const report: Report = {
  checks,
  problem: describe(failures) || (checks.length === 0 ? `${grader} has no tests.` : undefined),
  printed: String(printed),
};
process.send?.(report, () => process.exit(0));
