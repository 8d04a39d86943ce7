import { readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { compilerErrors } from "../../lib/workbook/grading/compiler-errors.js";
import { exercise, SOLUTION, STARTER } from "./support/exercise.js";
import { inProcessWorkbook } from "./support/in-process.js";
import { scratchFolder } from "./support/workbook.js";

const FILE = "exercises/01-a/first.ts";
const ENDLESS = "export const solve = () => { for (;;); };";
const AS_TERMINAL = { NODE_OPTIONS: "--import=data:text/javascript,process.stderr.isTTY=true" };
const withFirst = (code = STARTER) => inProcessWorkbook(exercise("01-a/first", code));

test("the overview shows every exercise, whatever is wrong with the others", async () => {
  const { spawn } = inProcessWorkbook({
    ...exercise("01-a/broken", "export const solve = () => {\n  return (1 + ;\n};"),
    ...exercise("01-a/costly", STARTER.replace("100", "50")),
    ...exercise("02-b/done", SOLUTION),
    ...exercise("02-b/done-not"),
  });
  const { stdout, stderr, exitCode } = await spawn(["grade"], AS_TERMINAL);
  expect([...new Set(stderr.match(/\d of 4 graded/g))]).toEqual([0, 1, 2, 3].map((count) => `${count} of 4 graded`));
  expect(stderr.endsWith("\r\x1b[K"), "the bar is erased").toBe(true);
  expect(stdout).toMatchInlineSnapshot(`
    "01-a
      ! broken    does not run
          Syntax error in exercises/01-a/broken.ts, line 2: Expression expected.
              return (1 + ;
                          ^
      ✗ costly    over budget
    02-b
      ✓ done      cost 1 of 10 allowed
      ○ done-not  not started

    ███████░░░░░░░░░░░░░░░░░░░░░░░ 1 of 4 passed
    Next: npm run grade -- broken"
  `);
  expect(exitCode).toBe(1);
});

test("one exercise shows the grader's prose and what the code printed, without a stack", async () => {
  const { stdout } = await withFirst(`console.log("hello");\n${STARTER}`).run(["grade", "first"]);
  expect(stdout).toMatchInlineSnapshot(`
    "✗ first: over budget

      ✓ gives the right answer
      ✗ stays within the budget
          It cost 100.
          The budget is 10.

      Your code printed:
          hello

    Edit exercises/01-a/first.ts and save it. For a hint: npm run grade -- first --hint
    To start again: npm run grade -- first --reset"
  `);
});

test("an error in the learner's code comes with its line", async () => {
  const { stdout } = await withFirst("export const solve = () => {\n  return (null as any).rows;\n};").run(["grade"]);
  expect(stdout).toContain(`Cannot read properties of null (reading 'rows')\n      (${FILE}, line 2)`);
});

test("an endless loop is stopped, and leaves no files behind", async () => {
  const temporary = scratchFolder().root;
  const { stdout, exitCode } = await withFirst(ENDLESS).spawn(["grade", "--timeout", "2"], { TMPDIR: temporary });
  expect(stdout).toContain(`${FILE} was still running after 2 s`);
  expect(exitCode).toBe(1);
  expect(readdirSync(temporary)).toEqual([]);
});

test("a grader that cannot load does not pass", async () => {
  const { run, write } = withFirst(SOLUTION);
  write("exercises/01-a/first.test.ts", 'throw new Error("no harness");');
  expect(await run(["grade"])).toMatchObject({ exitCode: 1, stdout: expect.stringContaining("no harness") });
});

test("--json prints only JSON, and --solutions grades the solutions", async () => {
  const { run, spawn } = withFirst();
  expect(await spawn(["grade", "--json"])).toMatchObject({
    exitCode: 1,
    stdout: '{"exercises":[{"name":"first","passed":false}]}',
  });
  expect(await run(["grade", "01", "--json", "--solutions"])).toMatchObject({
    exitCode: 0,
    stdout: '{"exercises":[{"name":"first","passed":true}]}',
  });
});

test("--hint gives the next hint each time, or the one asked for", async () => {
  const { run, read } = withFirst();
  const hint = async (...args) => (await run(["grade", ...args])).stdout;
  expect(await hint("first", "--hint")).toContain("hint 1 of 3: Look\n\nRead the plan.");
  expect(await hint("--hint", "first")).toContain("hint 2 of 3\n\n```sh\n## not a heading\n```");
  expect(await hint("first", "--hint", "1")).toContain("hint 1 of 3");
  expect(await hint("first", "--hint")).toContain("For the solution: npm run grade -- first --solution");
  expect(await hint("first", "--hint")).toContain("hint 3 of 3");
  expect(JSON.parse(read(".shufflebook/progress.json"))).toEqual({ version: 1, hintsShown: { "01-a/first": 3 } });
});

test("progress.json of version 1 opens, and keeps what it says of other exercises", async () => {
  const { run, read, write } = withFirst();
  // Byte for byte as the first release wrote it.
  write(
    ".shufflebook/progress.json",
    '{\n  "version": 1,\n  "hintsShown": {\n    "01-a/first": 1,\n    "02-b/other": 2\n  }\n}\n',
  );
  expect((await run(["grade", "first", "--hint"])).stdout).toContain("hint 2 of 3");
  expect(JSON.parse(read(".shufflebook/progress.json")).hintsShown).toEqual({ "01-a/first": 2, "02-b/other": 2 });
});

test("--solution prints the solution, and leaves the learner's file alone", async () => {
  const { root, run, read } = withFirst("mine");
  expect(await run(["grade", "first", "--solution"])).toMatchObject({
    exitCode: 0,
    stdout: `A solution to ${FILE}, from solutions/01-a/first.ts:\n\n${SOLUTION.trim()}`,
  });
  expect(read(FILE)).toBe("mine");
  rmSync(join(root, "solutions"), { recursive: true });
  expect((await run(["grade", "first", "--solution"])).stderr).toContain("solutions/01-a/first.ts is missing");
});

test("damaged progress starts afresh, and progress from a newer version is left alone", async () => {
  const { run, write } = withFirst();
  write(".shufflebook/progress.json", "{ oops");
  expect((await run(["grade", "first", "--hint"])).stdout).toContain("hint 1 of 3");
  write(".shufflebook/progress.json", '{ "version": 2 }');
  expect((await run(["grade", "first", "--hint"])).stderr).toContain("from a newer Shufflebook");
});

test("--reset restores the starter and keeps every backup", async () => {
  const { run, read, write } = withFirst("one");
  expect((await run(["grade", "first", "--reset"])).stdout).toContain(`Your version is in ${FILE}.1.bak`);
  write(FILE, "two");
  await run(["grade", "first", "--reset"]);
  expect((await run(["grade", "first", "--reset"])).stdout).toContain("already the starter");
  expect([FILE, `${FILE}.1.bak`, `${FILE}.2.bak`].map(read)).toEqual([STARTER, "one", "two"]);
});

test("a deleted exercise is reported, and --reset brings it back", async () => {
  const { root, run, read } = withFirst();
  rmSync(join(root, FILE));
  expect((await run(["grade"])).stdout).toContain(`${FILE} is missing`);
  await run(["grade", FILE, "--reset"]);
  expect(read(FILE)).toBe(STARTER);
});

test("--watch grades each save, even one that replaces the file during an endless loop", async () => {
  const { root, spawn, write } = withFirst();
  const watcher = spawn(["grade", "--watch", "--timeout", "600"]);
  onTestFinished(() => void watcher.kill());
  let output = "";
  watcher.stdout.on("data", (chunk) => {
    output += chunk;
  });
  const sees = (pattern) => expect.poll(() => output, { timeout: 100_000 }).toMatch(pattern);

  await sees(/not started/);
  write(FILE, ENDLESS);
  await sees(/not started.*Grading first/s);
  write("saved", SOLUTION);
  renameSync(join(root, "saved"), join(root, FILE));
  await sees(/first: passed/);
  watcher.kill();
  expect((await watcher).exitCode).toBe(0);
});

test.each([
  [["frist"], 'There is no exercise "frist"'],
  [["firs"], 'Did you mean "first"?'],
  [["--reset"], "--reset needs one exercise"],
  [["--hint"], "--hint needs one exercise"],
  [["--solution"], "--solution needs one exercise"],
  [["first", "--solution", "--solutions"], "--solution and --solutions cannot be used together"],
  [["first", "--hint", "9"], "first has hints 1 to 3"],
  [["first", "--reset", "--solutions"], "--reset and --solutions cannot be used together"],
  [["--watch", "--json"], "--watch and --json cannot be used together"],
  [["--timeout", "soon"], "Expected a number of seconds"],
  [["--jsn"], "Did you mean --json?"],
])("grade %j is refused", async (args, message) => {
  expect(await withFirst().run(["grade", ...args])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining(message),
  });
});

test("a type error is named, with its line, beside the failure that it causes", async () => {
  const code = "const prices = [1];\nexport const solve = () => ({ answer: prices.lenght, cost: 1 });\n";
  const { stdout } = await inProcessWorkbook(exercise("01-a/typo", code)).run(["grade", "typo"]);
  expect(stdout).toMatch(/Type error in exercises\/01-a\/typo.ts, line 2: .*Did you mean 'length'[^]*Got undefined/);
});

test("a later check in the same process sees a declaration file as it is by then", async () => {
  const { root, write } = scratchFolder({
    "answer.ts": 'import { limit } from "./limits.js";\nexport const rows: number = limit;',
    "limits.d.ts": "export const limit: number;",
  });
  expect((await compilerErrors(root, "answer.ts")).types).toBe("");
  write("limits.d.ts", "export const limit: string;");
  expect((await compilerErrors(root, "answer.ts")).types).toContain("'string' is not assignable to type 'number'");
});
