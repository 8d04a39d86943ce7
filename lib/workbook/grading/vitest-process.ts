// Runs one grader under vitest and sends its report to the parent: node vitest-process.js <grader> <code under test>
import { stripVTControlCharacters } from "node:util";
import { startVitest, type TestCase } from "vitest/node";
import type { Check, Report } from "./result.js";

const MAX_PRINTED = 4000;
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
  const messages = failures.map(({ message = "It threw something that is not an Error.", stacks }) => {
    const frame = stacks?.find(({ file }) => file.endsWith(`/${codeUnderTest}`));
    return stripVTControlCharacters(message).trim() + (frame ? `\n(${codeUnderTest}, line ${frame.line})` : "");
  });
  return [...new Set(messages)].join("\n\n");
}

function toCheck(test: TestCase): Check {
  const { state, errors = [] } = test.result();
  const { summary = "", findings } = test.meta() as Pick<Check, "findings"> & { summary?: string };
  const message = state === "passed" ? summary : describe(errors);
  return { title: test.name, state: state === "pending" ? "skipped" : state, message, findings };
}

let printed = "";
function keepPrinted({ content }: { content: string }): void {
  if (printed.length <= MAX_PRINTED) printed += content;
}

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
  reporters: [{ onUserConsoleLog: keepPrinted }],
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
  printed: printed.length > MAX_PRINTED ? `${printed.slice(0, MAX_PRINTED)}\n… and more` : printed.trimEnd(),
};
process.send?.(report, () => process.exit(0));
