import { describe, expect, it } from "vitest";
import { readApplication } from "../../../lib/event-log/files.js";
import { settingOf } from "../../../lib/records/application.js";
import { coresOf, succeededTasks } from "../../../lib/records/job.js";
import { sumOf } from "../../../lib/values/sum.js";
import {
  ending,
  executorAdded,
  executorRemoved,
  jobEnd,
  jobStart,
  opening,
  parseBytes,
  parseEvents,
  recorded,
  sql,
  stageSubmitted,
  START,
  taskEnd,
  taskStart,
} from "./written-log.js";

describe("a log that Spark wrote", async () => {
  const application = await parseBytes(recorded("troubled.zstd"));
  const [collect, count, write, failed] = application.jobs;

  it("has the totals that Spark's REST API gave, stage by stage", () => {
    const reported: Record<string, number>[] = JSON.parse(recorded("troubled.json").toString());
    const stages = application.jobs.flatMap((job) => job.stages);
    expect(new Set(stages.map(({ id }) => id))).toEqual(new Set(reported.map(({ stageId }) => stageId)));
    for (const { id, metrics } of [...stages, { id: undefined, metrics: application.metrics }]) {
      const attempts = reported.filter(({ stageId }) => id === undefined || stageId === id);
      const total = (name: string): number => sumOf(attempts, (attempt) => attempt[name]);
      // The running application had also heard heartbeats from the task on the lost executor. No log has those.
      const succeeded = attempts.filter(({ numCompleteTasks }) => numCompleteTasks > 0);
      const fetched = (name: string): number => sumOf(succeeded, (attempt) => attempt[name]);
      expect(metrics).toMatchObject({
        numTasks: total("numCompleteTasks") + total("numFailedTasks") + total("numKilledTasks"),
        bytesRead: total("inputBytes"),
        recordsRead: total("inputRecords"),
        bytesWritten: total("outputBytes"),
        recordsWritten: total("outputRecords"),
        shuffleTotalBytesRead: fetched("shuffleReadBytes"),
        shuffleRecordsRead: fetched("shuffleReadRecords"),
        shuffleBytesWritten: total("shuffleWriteBytes"),
        shuffleRecordsWritten: total("shuffleWriteRecords"),
        memoryBytesSpilled: total("memoryBytesSpilled"),
        diskBytesSpilled: total("diskBytesSpilled"),
        executorRunTime: total("executorRunTime"),
        gcTime: total("jvmGcTime"),
      });
    }
    expect(application.metrics.diskBytesSpilled).toBeGreaterThan(0);
  });

  it("has one job for each action", () => {
    expect(application).toMatchObject({ name: "troubled", sparkVersion: "4.1.2", ending: "ended", warnings: [] });
    expect(application.jobs.map(({ action, status }) => `${action} ${status}`)).toEqual([
      "collect succeeded",
      "count succeeded",
      "parquet succeeded",
      "collect failed",
    ]);
    expect(collect.log.callSite).toMatch(/^collect at \/app\/record.py:\d+$/);
    expect(write.stages[0].log?.name).toBe("parquet at NativeMethodAccessorImpl.java:0");
    expect(write.log).toMatchObject({ description: "nightly totals", executionId: 0, sparkJobIds: [2, 3] });
    expect(settingOf(application, write, "spark.sql.shuffle.partitions")).toBe("3");
    expect(settingOf(application, collect, "spark.sql.shuffle.partitions")).toBeUndefined();
  });

  it("links a stage to the one that ran in place of its skipped parent", () => {
    expect(write.stages[1].parents).toEqual([write.stages[0].id]);
    expect(write.skippedStages).toEqual([]);
  });

  it("tells why tasks failed, and which executor was lost", () => {
    expect(collect.tasks.flatMap(({ log }) => log?.failure?.message ?? [])).toEqual([
      expect.stringMatching(/ValueError: a passing fault$/),
    ]);
    const lost = application.executors.filter(({ isLost }) => isLost);
    expect(lost).toMatchObject([{ memory: 1 << 30, cores: 1, removalReason: expect.any(String) }]);
    const onLost = count.tasks.find(({ log }) => log?.failure?.kind === "executorLost");
    expect(count.cluster?.executors[onLost?.executor ?? NaN].id).toBe(lost[0].id);
    expect(count.stages.some(({ log }) => log?.attempts === 2)).toBe(true);
    expect(failed.log.failure).toContain("no answer from");
  });

  it("has the peak memory of executors", () => {
    expect(application.executors[0].peakMemory).toMatchObject({ jvmResident: NaN });
    expect(application.executors[0].peakMemory.heap).toBeGreaterThan(1e7);
  });

  it("loses its secrets", () => {
    expect(application.settings["spark.orders.url"]).toContain("@db.example.com");
    expect(JSON.stringify(application)).not.toContain("planted");
  });
});

describe("a log that Spark wrote with speculation on", async () => {
  const { jobs, executors } = await readApplication("data/event-logs/permit-renewals-speculative.zstd", {});
  const [stage] = jobs[1].stages;

  it("has the totals that the History Server gave, with the work of the attempts that were killed", () => {
    expect(stage.metrics).toMatchObject({ numTasks: 22, recordsRead: 1002, executorRunTime: 52_221, gcTime: 316 });
  });

  it("keeps each winning copy in place of its twin, and takes nothing for lost", () => {
    const copies = stage.tasks.filter(({ log }) => log.isSpeculative);
    const killed = stage.tasks.filter(({ log }) => log.failure?.kind === "killed");
    const partitionsOf = (tasks) => new Set(tasks.map(({ partition }) => partition));
    expect(copies).toMatchObject(new Array(2).fill({ attempt: 1, log: { host: "127.0.0.10" } }));
    expect(killed).toMatchObject(new Array(2).fill({ attempt: 0, log: { host: "127.0.0.11" } }));
    expect(partitionsOf(copies)).toEqual(partitionsOf(killed));
    expect(succeededTasks(stage)).toHaveLength(20);
    expect(succeededTasks(stage)).toEqual(expect.arrayContaining(copies));
    expect(stage.log).toMatchObject({ status: "succeeded", attempts: 1, unfinishedTasks: 0 });
    expect(executors.filter(({ isLost }) => isLost)).toEqual([]);
  });
});

describe("tasks", () => {
  const run = (...events: unknown[]) =>
    parseEvents(
      opening(),
      executorAdded("1", 0),
      executorAdded("2", 0),
      jobStart(0, 100, [0]),
      stageSubmitted(0, 100, 3),
      ...events,
    );

  it("have their times from the job's start, and the waits that Spark's UI shows", async () => {
    const metrics = {
      "Executor Run Time": 60,
      "Executor Deserialize Time": 10,
      "Executor CPU Time": 25e6,
      "Result Serialization Time": 2,
      "Shuffle Read Metrics": { "Fetch Wait Time": 30, "Remote Bytes Read": 7, "Local Bytes Read": 1 },
    };
    const { jobs } = await run(
      taskEnd({ start: 110, end: 210, metrics, info: { "Getting Result Time": START + 205 } }),
    );
    expect(jobs[0].tasks[0]).toMatchObject({
      start: 10,
      end: 110,
      metrics: { shuffleTotalBytesRead: 8, udfCalls: NaN },
      log: {
        executorCpuTime: 25,
        shuffleFetchWaitTime: 30,
        shuffleRemoteBytesRead: 7,
        resultTime: 7,
        schedulerDelay: 23,
      },
    });
  });

  it("count when a speculative twin kills them, even after their job's end", async () => {
    const { jobs, metrics } = await run(
      taskEnd({
        start: 150,
        end: 160,
        executor: "2",
        info: { Speculative: true, Attempt: 1 },
        metrics: { "Executor Run Time": 10 },
      }),
      jobEnd(0, 161),
      taskEnd({
        start: 100,
        end: 170,
        reason: { Reason: "TaskKilled", "Kill Reason": "another attempt succeeded" },
        metrics: { "Executor Run Time": 70 },
      }),
    );
    expect(metrics).toMatchObject({ numTasks: 2, executorRunTime: 80 });
    expect(jobs[0]).toMatchObject({ status: "succeeded", duration: 61 });
    expect(jobs[0].tasks).toMatchObject([
      { log: { isSpeculative: true } },
      { status: "failed", log: { failure: { kind: "killed" } } },
    ]);
  });

  it("do not count their work again when their output is lost", async () => {
    const task = { start: 100, end: 110, metrics: { "Executor Run Time": 10 } };
    const { jobs, metrics } = await run(taskEnd(task), taskEnd({ ...task, reason: { Reason: "Resubmitted" } }));
    expect(metrics).toMatchObject({ numTasks: 2, executorRunTime: 10 });
    expect(jobs[0].tasks[1]).toMatchObject({ start: 10, end: 10 });
  });

  it("of a retried stage find their partitions, and their peak memory, in a log of Spark 2.4", async () => {
    const peak = { Accumulables: [{ ID: 1, Name: "internal.metrics.peakExecutionMemory", Update: 64 }] };
    const { jobs, metrics } = await run(
      taskEnd({ index: 0, start: 100, end: 110, info: peak }),
      taskEnd({ index: 1, start: 100, end: 110, executor: "2" }),
      executorRemoved("2", 120, "Slave lost"),
      stageSubmitted(0, 130, 2, { "Stage Attempt ID": 1 }),
      taskEnd({ index: 0, stageAttempt: 1, start: 130, end: 140 }),
      taskEnd({ index: 1, stageAttempt: 1, start: 130, end: 140 }),
    );
    const kept = succeededTasks(jobs[0].stages[0]).map(({ partition, stageAttempt }) => [partition, stageAttempt]);
    expect(kept).toEqual([
      [0, 0],
      [1, 1],
      [2, 1],
    ]);
    expect(metrics.peakExecutionMemory).toBe(64);
  });

  it("that never end are counted apart, in a job that lasts to the last event", async () => {
    const { jobs, metrics, duration } = await run(
      taskStart({ start: 110 }),
      taskEnd({ start: 110, end: 300 }),
      taskStart({ index: 1, start: 400 }),
    );
    expect([metrics.numTasks, duration]).toEqual([1, 400]);
    expect(jobs[0]).toMatchObject({
      isUnfinished: true,
      duration: 300,
      stages: [{ end: 300, log: { status: "unfinished", unfinishedTasks: 1 } }],
    });
  });

  it("are kept when the log lacks their stage, their job and their executor", async () => {
    const { jobs, executors } = await parseEvents(taskEnd({ start: 5, end: 9 }));
    expect(jobs).toMatchObject([{ duration: 4, metrics: { numTasks: 1 }, log: { offset: 0 } }]);
    expect(executors).toMatchObject([{ id: "1", host: "host-1", cores: 1, memory: NaN }]);
  });
});

describe("queries", () => {
  const inQuery = { "spark.sql.execution.id": "7" };
  const withFailedJob = (end: Record<string, unknown>) =>
    parseEvents(
      opening(),
      sql("SQLExecutionStart", 7, 1),
      jobStart(0, 2, [], inQuery),
      jobEnd(0, 3, "lost\n\tat a.B(B.java:1)"),
      sql("SQLExecutionEnd", 7, 4, end),
    );

  it("fail with their job, unless their end says that they did not", async () => {
    expect((await withFailedJob({})).jobs).toMatchObject([{ status: "failed", log: { failure: "lost" } }]);
    expect((await withFailedJob({ errorMessage: "" })).jobs).toMatchObject([{ status: "succeeded" }]);
  });

  it("know their root, and their call site when they have a description", async () => {
    const details = "org.apache.spark.sql.Dataset.count(Dataset.scala:1)\ncom.example.Job$.main(Job.scala:12)";
    const { jobs } = await parseEvents(
      opening(),
      sql("SQLExecutionStart", 0, 1, { rootExecutionId: 0, description: "load", details }),
      sql("SQLExecutionStart", 1, 2, { rootExecutionId: 0 }),
    );
    expect(jobs[0]).toMatchObject({
      action: "count",
      stages: [],
      log: { callSite: "count at Job.scala:12", description: "load" },
    });
    expect(jobs.map(({ log }) => log.rootExecutionId)).toEqual([undefined, 0]);
  });

  it("keep their stages when their plan is not understood", async () => {
    const { jobs, warnings } = await parseEvents(
      opening(),
      sql("SQLExecutionStart", 7, 1, { sparkPlanInfo: { children: 5 } }),
      jobStart(0, 2, [0], inQuery),
      taskEnd({ start: 2, end: 3 }),
    );
    expect(jobs[0].stages).toMatchObject([{ operators: [{ role: "other" }], metrics: { numTasks: 1 } }]);
    expect(warnings).toEqual([expect.stringContaining("plan was not understood")]);
  });
});

describe("the application", () => {
  it("tells lost executors from released ones, and gives each job those of its time", async () => {
    const { executors, jobs } = await parseEvents(
      opening({ "spark.executor.memory": "4G", "spark.task.cpus": "2" }),
      ["1", "2", "3"].map((id) => executorAdded(id, 10, 8)),
      executorRemoved("1", 20, "Executor killed by driver."),
      jobStart(0, 30, []),
      executorRemoved("2", 40, "Container killed by YARN for exceeding memory limits."),
      executorAdded("4", 50, 8),
      jobEnd(0, 60),
      ending(70),
      executorRemoved("3", 71, "worker lost"),
    );
    expect(executors.map(({ isLost }) => isLost)).toEqual([false, true, false, false]);
    expect(executors[0].memory).toBe(4 * 2 ** 30);
    expect(jobs[0].cluster?.executors).toMatchObject([
      { id: "2", removedAt: 10 },
      { id: "3" },
      { id: "4", addedAt: 20 },
    ]);
    expect([jobs[0].executors, coresOf(jobs[0])]).toEqual([2, 8]);
  });

  it.each([
    ["apache", { "spark.databricks.delta.schema.autoMerge.enabled": "true" }, "3.5.1"],
    ["databricks", { "spark.databricks.clusterUsageTags.clusterId": "1" }, "3.5.0"],
    ["emr", {}, "3.3.0-amzn-0"],
    ["dataproc", { "spark.dataproc.engine": "default" }, "3.5.3"],
  ])("is known as %s", async (flavour, settings, version) => {
    expect((await parseEvents(opening(settings, version))).flavour).toBe(flavour);
  });

  it("does not last until a time that the lines after it contradict", async () => {
    const YEAR = 365 * 24 * 3_600_000;
    const work = [jobStart(0, 100, [0]), stageSubmitted(0, 100, 1), taskEnd({ start: 100, end: 900 })];
    const spliced = await parseEvents(
      opening(),
      executorAdded("2", 2 * YEAR),
      work,
      executorRemoved("2", 3 * YEAR, "idle"),
    );
    expect(spliced).toMatchObject({ duration: 900, warnings: [expect.stringContaining("dated long after")] });
    expect(await parseEvents(opening(), work, executorAdded("2", YEAR))).toMatchObject({
      duration: YEAR,
      warnings: [],
    });
  });

  it("is the first one of a file that has two", async () => {
    const { jobs, warnings } = await parseEvents(opening(), ending(5), opening(), jobStart(0, 9, []));
    expect(jobs).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining("another application")]);
  });
});
