import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { F } from "../../lib/index.js";
import { progressText, showProgress } from "../../lib/insight/job/progress.js";
import { OutputCollector } from "../../lib/workbook/notebooks/outputs.js";
import { testSession } from "../support/spark.js";

const spark = testSession();
afterEach(() => vi.useRealTimers());

function terminal(isTTY) {
  const before = process.stderr.isTTY;
  const write = vi.spyOn(process.stderr, "write").mockImplementation(() => true);
  process.stderr.isTTY = isTTY;
  onTestFinished(() => {
    process.stderr.isTTY = before;
    return write.mockRestore();
  });
  return () => write.mock.calls.map(([text]) => text.replace("\r\x1b[K", ""));
}

test.each([
  [true, 1000, ["[Stage 3:======>                 (2 + 1) / 8]", ""]],
  [true, 400, []],
  [false, 1000, []],
])("on a terminal: %s, a job of %d ms draws %j", async (isTTY, duration, lines) => {
  const written = terminal(isTTY);
  vi.useFakeTimers();
  const ended = new Promise((resolve) => setTimeout(resolve, duration));
  showProgress({ action: "count", stages: () => [{ id: 3, tasks: 8, finished: 2, running: 1 }], ended });
  await vi.advanceTimersByTimeAsync(5000);
  expect([...new Set(written())]).toEqual(lines);
});

test("a finished stage has a full bar, and a stored notebook keeps none", () => {
  expect(progressText({ id: 0, tasks: 2, finished: 2, running: 0 })).toBe(`[Stage 0:${"=".repeat(24)}(2 + 0) / 2]`);
  const shown = (type, text) => ({ type, content: { transient: { display_id: "bar" }, data: { "text/plain": text } } });
  expect(new OutputCollector().collect([shown("display_data", "[Stage"), shown("update_display_data", "")])).toEqual(
    [],
  );
});

test("a cancelled task that is stuck in a user's function is killed, and the next job works", async () => {
  const written = terminal(true);
  const cached = spark.range(0, 10, 1, 2).cache();
  await cached.count();
  const stuck = F.udf(() => {
    for (;;);
  }, "int");
  const endless = expect(spark.range(0, 6, 1, 6).select(stuck("id")).collect()).rejects.toThrow("SPARK_JOB_CANCELLED");
  await vi.waitUntil(() => written().at(-1)?.includes("(0 + 2) / 6"), 60_000);
  spark.backend.cancelJobs("the kernel was interrupted");
  await endless;
  expect([spark.lastJob().status, await cached.count()]).toEqual(["failed", 10]);
});
