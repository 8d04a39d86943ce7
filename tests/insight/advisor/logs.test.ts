// The advisor on made-up applications of a real cluster's size, and on plans that have not run.
import { describe, expect, test } from "vitest";
import { readPlanText } from "../../../lib/event-log/plans/explain/index.js";
import { advise, adviseApplication, adviseLoggedJob } from "../../../lib/insight/advisor/advise.js";
import { noMetrics, totalMetrics } from "../../../lib/records/metrics.js";
import { totalLoggedMetrics } from "../../../lib/records/logged.js";
import { expectLink } from "./support.js";

const CORES = 8;
const MINUTE = 60_000;
const executors = [{ id: "1", cores: CORES }];
const usual = { shuffleRecordsRead: 1e7, shuffleTotalBytesRead: 2 ** 27 };

/** A stage of one wave, which reads a shuffle. `tasks` has the counters in which each task differs from the usual. */
function jobOf(time, tasks = [], operator = { name: "Project", role: "project" }, count = CORES) {
  const records = Array.from({ length: count }, (_, partition) => {
    const metrics = { ...noMetrics(), ...usual, executorRunTime: time, ...tasks[partition] };
    const log = { ...totalLoggedMetrics([]), executorCpuTime: metrics.executorRunTime, executorId: "1", host: "a" };
    return {
      stage: 1,
      partition,
      executor: 0,
      attempt: 0,
      status: "succeeded",
      start: 0,
      end: metrics.executorRunTime,
      metrics,
      log,
    };
  });
  const end = Math.max(...records.map((task) => task.end));
  const metrics = totalMetrics(records);
  const logged = totalLoggedMetrics(records.map(({ log }) => log));
  const unmeasured = { detail: "", outputRows: NaN, outputBytes: NaN, time: NaN };
  const read = { ...unmeasured, name: "Read", role: "shuffleRead", inputs: [], outputRows: metrics.shuffleRecordsRead };
  const operators = [read, { ...unmeasured, inputs: [0], ...operator }];
  const log = { name: "", status: "succeeded", attempts: 1, failures: [], cachedRdds: [], metrics: logged };
  const stage = { id: 1, kind: "result", parents: [0], start: 0, end, operators, tasks: records, metrics, log };
  const cluster = { executors };
  return {
    action: "save",
    status: "succeeded",
    source: "eventLog",
    plan: "",
    cluster,
    duration: end,
    stages: [stage],
    skippedStages: [],
    tasks: records,
    metrics,
  };
}

/** The jobs run one after another. Each comes from a line of its own, unless `line` says otherwise. */
function applicationOf(jobs, line = (id) => id) {
  let duration = 0;
  const logged = jobs.map((job, id) => {
    const log = {
      offset: duration,
      executionId: id,
      sparkJobIds: [id],
      callSite: `save at job.py:${line(id)}`,
      description: "",
      settings: {},
      metrics: job.stages[0].log.metrics,
    };
    duration += job.duration;
    return { ...job, id, log };
  });
  const peakMemory = { heap: NaN, offHeap: NaN, execution: NaN, storage: NaN, jvmResident: NaN, pythonResident: NaN };
  return {
    duration,
    ending: "ended",
    settings: {},
    executors: executors.map((executor) => ({ ...executor, host: "a", memory: NaN, unifiedMemory: NaN, peakMemory })),
    driver: { memory: NaN, peakMemory },
    jobs: logged,
    metrics: totalMetrics(jobs.flatMap(({ tasks }) => tasks)),
    loggedMetrics: totalLoggedMetrics(logged.map(({ log }) => log.metrics)),
  };
}

const skewed = (time, more = {}) => jobOf(time / 10, [{ shuffleRecordsRead: 1e8, executorRunTime: time, ...more }]);
const spilling = (time) => jobOf(time, Array(CORES).fill({ diskBytesSpilled: 2 ** 28 }));
/** The findings about time. Those about cost have tests of their own. */
const findingsIn = (application) => adviseApplication(application).filter(({ timeAtStake }) => timeAtStake);

describe("in a log", () => {
  test("a hot key needs no sampled value, and is the cause of its spill", async () => {
    const findings = findingsIn(applicationOf([skewed(10 * MINUTE, { diskBytesSpilled: 2 ** 30 })]));
    expect(findings).toMatchObject([{ rule: "skew", job: 0, stage: 1, callSite: "save at job.py:0" }]);
    expect(findings[0].alsoSeen).toContainEqual(expect.objectContaining({ rule: "spill" }));
    expect(findings[0].timeAtStake / MINUTE).toBeCloseTo(7.9, 1);
    await expectLink(findings[0]);
  });

  test("a large task that took no longer is no skew", () => {
    expect(findingsIn(applicationOf([jobOf(MINUTE, [{ shuffleRecordsRead: 1e8 }])]))).toEqual([]);
  });

  test("the remainder of merged partitions is no skew", () => {
    const rest = { shuffleRecordsRead: 1e6, shuffleTotalBytesRead: 2 ** 23, executorRunTime: 6000 };
    const isSkewAt = (mostBytes) => {
      const job = jobOf(MINUTE, [{}, rest], undefined, 2);
      job.stages[0].cutting = { by: "adaptive", stages: [0], leastBytes: 2 ** 20, mostBytes };
      return findingsIn(applicationOf([job])).some(({ rule }) => rule === "skew");
    };
    expect([isSkewAt(2 ** 27), isSkewAt(2 ** 24)]).toEqual([false, true]);
  });

  test("one merged task is skew only if merging cannot explain its size", () => {
    const adviceOn = (mebibytes, settings = {}) => {
      const merged = { name: "AQEShuffleRead", role: "adaptiveRead" };
      const job = jobOf(MINUTE, [{ shuffleTotalBytesRead: mebibytes * 2 ** 20 }], merged, 1);
      job.stages[0].cutting = { by: "adaptive", stages: [0], leastBytes: 2 ** 20, mostBytes: 2 ** 26 };
      return findingsIn({ ...applicationOf([job]), settings });
    };
    const bySizeAlone = { "spark.sql.adaptive.coalescePartitions.parallelismFirst": "false" };
    const tooFew = [{ rule: "too-few-tasks", fix: expect.stringContaining("Count the rows of each key first") }];
    expect(adviceOn(20)).toMatchObject([{ rule: "skew" }]);
    expect(adviceOn(2)).toMatchObject(tooFew);
    expect(adviceOn(20, bySizeAlone)).toMatchObject(tooFew);
    expect(adviceOn(200, bySizeAlone)).toMatchObject([{ rule: "skew" }]);
  });

  test("a large limit is seen, though its task records no shuffle read", () => {
    const limit = { name: "GlobalLimit", role: "limit", outputRows: 1e7, facts: { kind: "limit", rows: 1e7 } };
    const job = jobOf(MINUTE, [{ shuffleRecordsRead: 0 }], limit, 1);
    expect(findingsIn(applicationOf([job]))).toMatchObject([{ rule: "large-limit" }]);
  });

  test("Spark's own listing of files has no tiny tasks", () => {
    const nothing = { shuffleRecordsRead: 0, shuffleTotalBytesRead: 0 };
    const application = applicationOf([jobOf(100, Array(400).fill(nothing), undefined, 400)]);
    const [job] = application.jobs;
    for (const task of job.tasks) Object.assign(task, { start: task.partition * 10, end: task.partition * 10 + 100 });
    Object.assign(application, { duration: 4100 });
    const isTiny = () => findingsIn(application).some(({ rule }) => rule === "tiny-tasks");
    expect(isTiny()).toBe(true);
    job.log.description = "Listing leaf files and directories for 400 paths";
    expect(isTiny()).toBe(false);
  });

  test("a loop stays one finding when the JVM renames its call site", () => {
    const application = applicationOf([skewed(MINUTE), skewed(MINUTE)]);
    application.jobs[0].log.callSite = "count at NativeMethodAccessorImpl.java:0";
    application.jobs[1].log.callSite = "count at <unknown>:0";
    expect(findingsIn(application)).toMatchObject([{ rule: "skew", occurrences: 2 }]);
  });

  test("findings are ranked by time, and not by rule", () => {
    const findings = findingsIn(applicationOf([skewed(5 * MINUTE), spilling(60 * MINUTE)]));
    expect(findings.map(({ rule }) => rule)).toEqual(["spill", "skew"]);
  });

  test("three seconds are nothing in two hours, though they are to their own job", () => {
    const application = applicationOf([jobOf(120 * MINUTE), skewed(3000)]);
    expect(findingsIn(application)).toEqual([]);
    expect(adviseLoggedJob(application, application.jobs[1])).toMatchObject([{ rule: "skew" }]);
  });

  test("the rounds of a loop add up to one finding", () => {
    const rounds = Array.from({ length: 100 }, () => skewed(3000));
    const findings = findingsIn(applicationOf(rounds, () => 7)).filter(({ rule }) => rule === "skew");
    expect(findings).toMatchObject([{ occurrences: 100, callSite: "save at job.py:7" }]);
  });

  test("a frame that shrinks is a fault only if its rows took long", () => {
    const facts = {
      kind: "window",
      isPartitioned: true,
      frames: [{ function: "max", unit: "rows", from: 0, to: Infinity }],
    };
    const rulesAfter = (time) =>
      findingsIn(applicationOf([jobOf(time, [], { name: "Window", role: "window", facts })])).map(({ rule }) => rule);
    expect([rulesAfter(20_000), rulesAfter(20 * MINUTE)]).toEqual([[], ["quadratic-window"]]);
  });
});

describe("a plan that has not run", () => {
  const scan = (id) =>
    `FileScan parquet [a#${id}L] Batched: true, DataFilters: [], Format: Parquet, Location: InMemoryFileIndex(1 paths)[file:/data/t${id}], PartitionFilters: [], PushedFilters: [], ReadSchema: struct<a:bigint>`;
  const adviceOn = (...lines) => advise(readPlanText(["== Physical Plan ==", ...lines].join("\n")));

  test("is judged by its shape, with no time at stake", () => {
    const findings = adviceOn("CartesianProduct (a#1L < a#2L)", `:- ${scan(1)}`, `+- ${scan(2)}`);
    expect(findings).toMatchObject([{ rule: "nested-loop-join", fix: expect.stringContaining("bins") }]);
    expect(findings[0]).not.toHaveProperty("timeAtStake");
    expect(JSON.stringify(findings)).not.toMatch(/NaN|unavailable/);
  });

  test("gets no finding that needs counts", () => {
    const side = (id, first, rest) => [
      `${first}Exchange hashpartitioning(a#${id}L, 200), ENSURE_REQUIREMENTS, [plan_id=${id}]`,
      `${rest}+- ${scan(id)}`,
    ];
    const join = "ShuffledHashJoin [a#1L], [a#2L], Inner, BuildRight";
    expect(adviceOn(join, ...side(1, ":- ", ":  "), ...side(2, "+- ", "   "))).toEqual([]);
  });
});
