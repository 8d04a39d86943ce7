// The views, the advisor and the model on records such as a real cluster would give: executors with names and many
// cores, counters that are missing, and none of the optional facts.
import { beforeEach, expect, test, vi } from "vitest";
import { jobOf } from "../../lib/api/job.js";
import { historyOutput } from "../../lib/insight/job/history-view.js";
import { jobOutputs } from "../../lib/insight/job/job-view.js";
import { shuffleOutputs } from "../../lib/insight/job/shuffle-view.js";
import { peakSize } from "../../lib/records/cluster.js";
import { noMetrics, totalMetrics } from "../../lib/records/metrics.js";
import { roleOfSparkOperator } from "../../lib/records/roles.js";

let log;
beforeEach(() => {
  log = vi.spyOn(console, "log").mockImplementation(() => {});
});

const TASK_TIME = 1000;
/** Only the counters that Spark has for a task are known. */
const SPARK_METRICS = {
  ...Object.fromEntries(Object.keys(noMetrics()).map((name) => [name, NaN])),
  executorRunTime: TASK_TIME,
  recordsRead: 0,
  bytesRead: 0,
  shuffleRecordsRead: 0,
  shuffleTotalBytesRead: 0,
  shuffleRecordsWritten: 0,
  shuffleBytesWritten: 0,
  memoryBytesSpilled: 0,
  diskBytesSpilled: 0,
  recordsWritten: 0,
  bytesWritten: 0,
  resultSize: 2000,
};

/** Each operator feeds the next. The names mean nothing, so only the roles can lead to a finding. */
function chain(stageId, roles) {
  return roles.map((role, position) => ({
    name: `Step${stageId}${position}`,
    role,
    detail: "",
    outputRows: NaN,
    outputBytes: NaN,
    time: NaN,
    inputs: position === 0 ? [] : [position - 1],
    ...(role === "shuffleRead" && { fromStage: stageId - 1 }),
  }));
}

/** Runs stages one after the other, in waves that fill every core. Each task takes a second. */
function recordOf({ executors = 2, cores = 4 }, ...specs) {
  const slots = executors * cores;
  let clock = 0;
  const stages = specs.map(({ roles, count, counters }, id) => {
    const start = clock;
    clock += TASK_TIME * Math.ceil(count / slots);
    const tasks = Array.from({ length: count }, (_, partition) => {
      const taskStart = start + TASK_TIME * Math.floor(partition / slots);
      return {
        stage: id,
        partition,
        executor: Math.floor((partition % slots) / cores),
        attempt: 0,
        status: "succeeded",
        start: taskStart,
        end: taskStart + TASK_TIME,
        metrics: { ...SPARK_METRICS, ...counters },
        statements: [],
      };
    });
    const kind = id === specs.length - 1 ? "result" : "shuffle";
    const parents = id === 0 ? [] : [id - 1];
    return { id, kind, parents, start, end: clock, operators: chain(id, roles), tasks, metrics: totalMetrics(tasks) };
  });
  const tasks = stages.flatMap((stage) => stage.tasks);
  return {
    id: 7,
    action: "save",
    status: "succeeded",
    source: "eventLog",
    plan: "",
    executors,
    cluster: { executors: Array.from({ length: executors }, (_, index) => ({ id: `e${index + 1}`, cores })) },
    duration: clock,
    stages,
    skippedStages: [],
    tasks,
    metrics: totalMetrics(tasks),
  };
}

const scan = (count, ...roles) => ({
  roles: ["scan", ...roles],
  count,
  counters: { recordsRead: 1e6, bytesRead: 2 ** 27, shuffleRecordsWritten: 1e6, shuffleBytesWritten: 2 ** 26 },
});
const write = (count, counters = {}, roles = ["shuffleRead", "aggregate"]) => ({
  roles,
  count,
  counters: {
    shuffleRecordsRead: 1e6,
    shuffleTotalBytesRead: 2 ** 26,
    recordsWritten: 9,
    bytesWritten: 99,
    ...counters,
  },
});
const adviceOn = (record) => jobOf(record, [record]).advise();
const lanesIn = (timeline) => timeline.plotly.layout.yaxis.ticktext;

test("the job view has a lane for each core, and shows no figure that is missing", () => {
  const record = recordOf({ executors: 2, cores: 2 }, scan(8), write(3));
  const [view, timeline] = jobOutputs(record);
  expect(view.text.split("\n").slice(0, 6)).toEqual([
    "Job 7 (save): 2 stages and 11 tasks in 3.00 s",
    "[Stage 1 · 3 tasks] Write  (297 B)",
    "+- Step11",
    "   +- Shuffle read",
    "      +- [Stage 0 · 8 tasks] Exchange  (8,000,000 rows, 512.0 MiB)",
    "         +- Step00",
  ]);
  expect(lanesIn(timeline)).toEqual(
    ["e1, core 0", "e1, core 1", "e2, core 0", "e2, core 1"].map((lane) => `executor ${lane}`),
  );
  expect(timeline.plotly.data.map(({ y }) => y)).toEqual([
    [0, 1, 0, 1, 2, 3, 2, 3],
    [0, 1, 2],
  ]);
  const drawing = Buffer.from(/base64,([^"]*)/.exec(view.html)[1], "base64").toString();
  expect(view.text + drawing + timeline.text).not.toMatch(/NaN|undefined|unavailable/);
  expect(shuffleOutputs(record)).toEqual([{ text: "Stage 0: the flow of its shuffle was not recorded." }]);
  expect(historyOutput([record]).text).toMatch(/\| +7\|save +\| +2\| +11\|/);
});

test("of hundreds of executors, the timeline draws those that finished last", () => {
  const record = recordOf({ executors: 500, cores: 4 }, scan(2000));
  record.tasks[1999].end += 5000;
  const [, timeline] = jobOutputs(record);
  expect(timeline.text).toMatch(/^Tasks on the 16 of 500 executors that finished last/);
  expect([lanesIn(timeline).length, lanesIn(timeline).at(-1)]).toEqual([64, "executor e500, core 3"]);
});

test("a healthy job gets no finding, and a count that is missing gives none", () => {
  expect(adviceOn(recordOf({}, scan(16), write(16)))).toEqual([]);
  expect(adviceOn(recordOf({}, scan(16), write(16, {}, ["shuffleRead", "groupByKey"])))).toEqual([]);
  // What these tasks report of their files adds up to as much as a large collect().
  expect(adviceOn(recordOf({}, scan(16), write(16, { resultSize: 2 ** 20 })))).toEqual([]);
});

test("the advisor counts cores and not executors, and goes by roles and not names", () => {
  expect(adviceOn(recordOf({}, scan(4), write(16)))).toMatchObject([
    { rule: "too-few-tasks", evidence: expect.stringContaining("could use 4 of the 8 cores") },
  ]);
  expect(adviceOn(recordOf({}, scan(4, "limit"), write(16)))).toEqual([]);

  const tiny = write(200, { shuffleRecordsRead: 5, shuffleTotalBytesRead: 100 });
  expect(adviceOn(recordOf({}, scan(64), tiny))).toMatchObject([
    { rule: "tiny-tasks", fix: expect.stringContaining("spark.sql.shuffle.partitions") },
  ]);
  expect(adviceOn(recordOf({ cores: 32 }, scan(64), tiny))).toEqual([]);
  expect(adviceOn(recordOf({}, scan(16), write(16, { diskBytesSpilled: 2 ** 30 })))).toMatchObject([{ rule: "spill" }]);
});

test("the model starts from the job's own executors and cores", () => {
  const job = jobOf(recordOf({}, scan(16), write(16)), []);
  expect(job.whatIf({}).duration).toBe(job.duration);
  expect(log.mock.lastCall[0]).toMatch(/on 2 executors of 4 cores[^]*Every stage keeps its number of tasks/);
  expect([{ executors: 4 }, { cores: 1 }].map((cluster) => job.whatIf(cluster).duration)).toEqual([2000, 16_000]);
  // A scan's task moves 192 MiB through a disk that four tasks share.
  expect(job.whatIf({ diskSpeed: "768m", networkSpeed: "1g" }).stages[0].longestTask).toBe(2000);
});

test("a partition that a retried stage computed twice counts once, and is no failure", () => {
  const record = recordOf({}, scan(8));
  const [stage] = record.stages;
  stage.tasks.push({ ...stage.tasks[0], stageAttempt: 1, start: 1000, end: 2000 });
  expect(jobOf(record, []).whatIf({}).stages[0].tasks).toBe(8);
  expect(jobOutputs(record)[0].text).not.toContain("failed");
});

test("an executor and its replacement count as one", () => {
  const lost = { id: "1", cores: 4, removedAt: 50 };
  const others = [
    { id: "2", cores: 4 },
    { id: "3", cores: 4, addedAt: 50 },
  ];
  expect(peakSize({ executors: [lost, ...others] })).toEqual({ executors: 2, cores: 8 });
  expect(peakSize({ executors: [{ ...lost, removedAt: 60 }, ...others] })).toEqual({ executors: 3, cores: 12 });
});

test.each([
  ["Scan parquet spark_catalog.default.tickets", "scan"],
  ["Scan In-memory table tickets", "cacheRead"],
  ["Scan ExistingRDD", "existingRows"],
  ["SortMergeJoin(skew=true)", "join"],
  ["SortAggregate", "aggregate"],
  ["PhotonShuffleMapStage", "other"],
])("Spark's %s has the role %s", (name, role) => {
  expect(roleOfSparkOperator(name)).toBe(role);
});
