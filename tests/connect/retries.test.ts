// The rules for trying a call again. The waits are noted and skipped.
import { status } from "@grpc/grpc-js";
import { beforeEach, expect, test, vi } from "vitest";
import { BREAK, COMPLETE, failure, fakeServer, invalidHandle, numbers, rows, SCHEMA } from "./support/fake-server.js";

const clock = vi.hoisted(() => ({ waits: [], skips: true }));
vi.mock("node:timers/promises", async (original) => {
  const timers = await original();
  const setTimeout = (wait, ...rest) => {
    clock.waits.push(wait);
    return timers.setTimeout(clock.skips ? 0 : wait, ...rest);
  };
  return { ...timers, setTimeout };
});
// The client is loaded with require(), which cannot read the source that this test runs.
vi.mock("../../lib/connect/load.js", async () => {
  const client = await import("../../lib/connect/client.js");
  return { loadClient: () => client };
});

const warned = vi.spyOn(console, "warn").mockImplementation(() => {});
beforeEach(() => {
  Object.assign(clock, { waits: [], skips: true });
  warned.mockClear();
});

const ANSWER = [SCHEMA, rows(0), COMPLETE];
const retryAfter = (seconds) => failure("busy", { RetryInfo: { retryDelay: { seconds } } }, status.RESOURCE_EXHAUSTED);
/** The waits without their random extra of up to half a second. */
const plainWaits = () =>
  clock.waits.map((wait) =>
    wait < 2000
      ? wait
      : [3200, 12_800, 51_200, 60_000, 90_000, 600_000].find((plain) => wait >= plain && wait < plain + 500),
  );

test("a server that stays away is tried for ten minutes, with one warning, and gives no short result", async () => {
  const { spark } = await fakeServer([[SCHEMA, rows(0), BREAK]]);
  await expect(numbers(spark)).rejects.toThrow(/CONNECTION_FAILED.*may or may not have finished/);
  expect(plainWaits()).toEqual([50, 200, 800, 3200, 12_800, 51_200, ...Array(9).fill(60_000)]);
  expect(warned).toHaveBeenCalledOnce();
  expect(spark.lastJob().status).toBe("failed");
});

test("each response starts the waits afresh", async () => {
  const { spark } = await fakeServer([[BREAK], [BREAK], [SCHEMA, BREAK], [rows(0), COMPLETE]]);
  expect([await numbers(spark), clock.waits]).toEqual([[0], [50, 200, 50]]);
});

test.each([
  ["an unavailable server", BREAK, 50],
  ["a cursor that was taken over", failure("[INVALID_CURSOR.DISCONNECTED] Taken over."), 50],
  ["a request to retry", failure("busy", { RetryInfo: {} }), 50],
  ["a request to wait", retryAfter(90), 90_000],
  ["a request to wait too long", retryAfter(86_400), 600_000],
])("every kind of call is made again after %s", async (_, error, wait) => {
  const { spark, replies } = await fakeServer([[error], ANSWER]);
  replies.Config = [error];
  replies.AnalyzePlan = [error, { schema: { schema: SCHEMA.schema } }];
  expect([await spark.range(1).columns(), await numbers(spark)]).toEqual([["n"], [0]]);
  expect(plainWaits()).toEqual([wait, wait, wait]);
});

test("a gateway that is unavailable from the first call on is waited for", async () => {
  const { spark, replies } = await fakeServer([ANSWER]);
  replies.Config = Array(6).fill(BREAK);
  expect(await numbers(spark)).toEqual([0]);
});

test.each(["INTERNAL", "UNKNOWN", "RESOURCE_EXHAUSTED", "UNAUTHENTICATED"])("%s alone is not retried", async (code) => {
  const { spark, names } = await fakeServer([[{ code: status[code], details: "no" }], ANSWER]);
  await expect(numbers(spark)).rejects.toThrow("no");
  expect(names()).toEqual(["ExecutePlan", "ReleaseExecute"]);
});

test.each([
  ["the server has it", [[COMPLETE]], 1, undefined],
  ["it never arrived", [[invalidHandle("OPERATION_NOT_FOUND")], [COMPLETE]], 2, undefined],
  [
    "it arrived late",
    [[invalidHandle("OPERATION_NOT_FOUND")], [invalidHandle("OPERATION_ALREADY_EXISTS")], [COMPLETE]],
    2,
    undefined,
  ],
  ["the server gave up on it", [[invalidHandle("OPERATION_ABANDONED")]], 1, "INVALID_HANDLE.OPERATION_ABANDONED"],
  [
    "it had begun, and is forgotten",
    [[SCHEMA, BREAK], [invalidHandle("OPERATION_NOT_FOUND")]],
    1,
    "INVALID_HANDLE.OPERATION_NOT_FOUND",
  ],
  [
    "the server restarted",
    [[invalidHandle("SESSION_NOT_FOUND")], [invalidHandle("SESSION_CHANGED")]],
    2,
    "INVALID_HANDLE.SESSION_CHANGED",
  ],
])("a write whose line breaks cannot run twice when %s", async (_, scripts, sent, condition) => {
  const { spark, calls } = await fakeServer([[BREAK], ...scripts]);
  const error = await spark
    .range(1)
    .write.mode("append")
    .parquet("s3a://b/t")
    .catch((thrown) => thrown);
  const plans = calls.filter(({ name }) => name === "ExecutePlan").map(({ request }) => request);
  expect(error?.condition).toBe(condition);
  // By these two ids the server knows a copy from a new write.
  expect(plans.map((plan) => [plan.operationId, plan.clientObservedServerSideSessionId])).toEqual(
    Array(sent).fill([plans[0].operationId, "one"]),
  );
});

test("an interrupt ends a wait", async () => {
  clock.skips = false;
  const { spark, names } = await fakeServer([[retryAfter(600)]]);
  const waiting = expect(numbers(spark)).rejects.toThrow("the kernel was interrupted");
  await vi.waitUntil(() => clock.waits.length > 0, 60_000);
  spark.backend.cancelJobs("the kernel was interrupted");
  await waiting;
  expect(names()).toEqual(["ExecutePlan", "Interrupt", "ReleaseExecute"]);
});
