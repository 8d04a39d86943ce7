// Which cells a lesson's page runs, and in what order. A cell's code here is the way that its run will end.
import { expect, test } from "vitest";
import { LessonRunner } from "../../lib/live/lesson/lesson-runner.js";

function lessonOf(...codes: string[]) {
  const ignore = () => undefined;
  const cells = codes.map((code, index) => ({
    number: index + 1,
    code,
    reason: undefined,
    showWaiting(reason) {
      this.reason = reason;
    },
    showBlocked(reason) {
      this.reason = reason;
    },
    showRunning() {
      this.reason = undefined;
      return ignore;
    },
    showOutcome: ignore,
  }));
  const started: number[] = [];
  let endEndless = ignore;
  const session = {
    prepare: ignore,
    async run(code, _, { number }) {
      started.push(number);
      if (code !== "endless") return code.trim();
      return new Promise((resolve) => {
        endEndless = () => resolve("stopped");
      });
    },
    stop: async () => endEndless(),
  };
  const statuses = [];
  const runner = new LessonRunner(cells, session, (status) => statuses.push(status));
  return { cells, runner, takeStarted: () => started.splice(0), status: () => statuses.at(-1) };
}

test("a cell runs after those above it that have not run in their present form", async () => {
  const { cells, runner, takeStarted } = lessonOf("ran", "ran", "ran", "ran");
  await runner.request(cells[2]);
  expect(takeStarted()).toEqual([1, 2, 3]);
  await runner.request(cells[2]);
  expect(takeStarted()).toEqual([3]);
  cells[1].code += " ";
  await runner.request(cells[3]);
  expect(takeStarted()).toEqual([2, 4]);
  runner.forgetRuns();
  await runner.request(cells[1]);
  expect(takeStarted()).toEqual([1, 2]);
});

test("Run all runs every cell once, however often it is pressed, and ends at an error", async () => {
  const { cells, runner, takeStarted, status } = lessonOf("ran", "ran", "ran");
  await Promise.all([runner.request("all"), runner.request("all")]);
  expect([takeStarted(), status().text]).toEqual([[1, 2, 3], "Every cell ran"]);
  cells[1].code = "failed";
  await runner.request("all");
  expect([takeStarted(), status().failedCell]).toEqual([[1, 2], 2]);
});

test.each([
  ["failed", [2]],
  ["unstarted", [1]],
])("after a cell above is %s, a second request starts %j", async (outcome, expected) => {
  const { cells, runner, takeStarted } = lessonOf(outcome, "ran");
  await runner.request(cells[1]);
  expect([takeStarted(), cells[1].reason]).toEqual([[1], "Did not run: cell 1 failed"]);
  await runner.request(cells[1]);
  expect(takeStarted()).toEqual(expected);
});

test("Stop drops the cells that wait, and the stopped cell has not run", async () => {
  const { cells, runner, takeStarted, status } = lessonOf("endless", "ran", "ran");
  void runner.request(cells[1]);
  void runner.request(cells[2]);
  await runner.stop();
  expect([takeStarted(), status().isBusy]).toEqual([[1], false]);
  expect(cells.map(({ reason }) => reason)).toEqual([undefined, undefined, undefined]);
  cells[0].code = "ran";
  await runner.request(cells[1]);
  expect(takeStarted()).toEqual([1, 2]);
});
